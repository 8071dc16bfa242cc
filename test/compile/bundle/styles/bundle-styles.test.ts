import { expect, test } from "vitest";
import { compile } from "../../../support/project.js";

test("imported CSS becomes a sibling sheet, with its URLs right", async () => {
  const { pack } = await compile({
    "js/app.ts": 'import "../ui/_a.scss"; import "../ui/_b.css";',
    "ui/_a.scss": "a { b { color: red } }",
    "ui/_b.css": 'c { d: url(dot.bin), image-set("dot.bin" 1x) }',
    "ui/dot.bin": "",
  });
  expect(pack.readText("js/app.css")).toBe('a b{color:red}c{d:url(../ui/dot.bin),image-set("../ui/dot.bin" 1x)}\n');
});

test("a sheet that the script does not import keeps its name", async () => {
  const { pack } = await compile({ "app.ts": 'import "./_a.css";', "_a.css": "a{b:c}", "app.scss": "d{e:f}" });
  expect([pack.readText("app.css"), pack.readText("app.js.css")]).toEqual(["d{e:f}\n", "a{b:c}\n"]);
});
