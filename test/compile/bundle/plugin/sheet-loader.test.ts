import { expect, test } from "vitest";
import { compile, under } from "../../../support/project.js";

test("a sheet that imports a package by its name alone gives no warning", async () => {
  const outside = under("node_modules/@fonts/inter", {
    "package.json": '{ "main": "index.css" }',
    "index.css": "b { top: 0 }",
  });
  const { pack, warnings } = await compile(
    { "m.js": 'import "./a.css";', "a.css": '@import "@fonts/inter";' },
    { outside },
  );
  expect([pack.readText("m.css"), warnings]).toEqual(["b{top:0}\n", []]);
});
