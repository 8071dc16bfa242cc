import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { compile } from "../../support/project.js";

test("the project's own sideEffects drops no import", async () => {
  const files = { "main.ts": 'import "./setup";', "setup.ts": "export const a = (window.a = 1);" };
  const { pack, warnings } = await compile(files, { outside: { "package.json": '{ "sideEffects": false }' } });
  expect([pack.readText("main.js"), warnings]).toEqual([expect.stringContaining("window.a=1"), []]);
});

test("--format iife runs modules in order, and says nothing of chunks", async () => {
  const files = {
    "m.js": 'import "./a.js"; ran.push("m"); import("./l.js");',
    "a.js": 'ran.push("a"); export {};',
    "l.js": "export const x = 1;",
  };
  const [{ pack, warnings }, ran] = [await compile(files, { format: "iife" }), []];
  runInNewContext(pack.readText("m.js"), { ran });
  expect([ran, warnings]).toEqual([["a", "m"], []]);
});

test("dynamic imports go into chunks, but not with --format iife", async () => {
  const files = { "main.js": 'import("./lazy.js"); export {};', "lazy.js": "export default 1;" };
  expect((await compile(files)).pack.list()).toEqual([expect.stringMatching(/^chunks\/lazy-\w{8}\.js$/), "main.js"]);
  const { pack } = await compile(files, { format: "iife" });
  expect([pack.list(), pack.readText("main.js").includes("import")]).toEqual([["main.js"], false]);
});

test("--target lowers syntax", async () => {
  const { pack } = await compile(
    { "a.js": "export const a = globalThis.b?.c;", "a.css": "a { & b { color: red } }" },
    { target: "es2019,chrome80" },
  );
  expect([pack.readText("a.js").includes("?."), pack.readText("a.css")]).toEqual([false, "a b{color:red}\n"]);
});
