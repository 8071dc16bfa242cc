import { expect, test } from "vitest";
import { MAIN_TAG } from "../../support/pages.js";
import { compile } from "../../support/project.js";
import { modules } from "../../support/small-sites.js";

test("a test beside the entry gets a warning that names --ignore", async () => {
  const { warnings } = await compile({
    "main.ts": "export const a = 1;",
    "main.test.ts": 'import { a } from "./main"; alert(a);',
  });
  expect(warnings).toEqual([expect.stringMatching(/^web\/main\.test\.ts:1: .*--ignore "\*\.test\.\*"/)]);
});

test("hundreds of modules that no page reaches do not cut the page's script into chunks", async () => {
  const strays = Array.from({ length: 201 }, (_, n) => [`lib/${n}.js`, `export { a as a${n} } from "../shared.js";`]);
  const { pack, warnings } = await compile({
    "index.html": MAIN_TAG,
    "main.js": 'import { a } from "./shared.js"; console.log(a);',
    "shared.js": "export const a = Date.now();",
    ...Object.fromEntries(strays),
  });
  expect(pack.readText("main.js")).not.toContain("import");
  expect(pack.readText("lib/200.js")).toContain("chunks/other/");
  expect(warnings).toEqual([expect.stringContaining("no page reaches it, nor 200 other modules")]);
});

test("an entry that only a template loads shares its modules with the page's", async () => {
  const { pack } = await compile({
    "index.html": modules("a.js"),
    "a.js": 'import { state } from "./state.js"; state.n++;',
    "admin.js": 'import { state } from "./state.js"; state.n--;',
    "state.js": 'export const state = { n: 0, word: "only once" };',
  });
  expect(pack.list().filter((path) => pack.readText(path).includes("only once"))).toHaveLength(1);
});

test("a library's other entries do not cut the page's script into chunks, and a template's entry still joins it", async () => {
  const parts = ["a", "b", "c"];
  const { pack, warnings } = await compile({
    "index.html": MAIN_TAG,
    "main.js": `import "./state.js"; ${parts.map((part) => `import "./lib/${part}.js";`).join("")}`,
    "state.js": 'export const said = console.log("only once");',
    "admin.js": 'import "./state.js";',
    ...Object.fromEntries(parts.map((part) => [`lib/${part}.js`, `export const ${part} = fetch(Date.now());`])),
    ...Object.fromEntries(parts.map((part) => [`lib/${part}/index.js`, `export * from "../${part}.js";`])),
  });
  expect(pack.readText("main.js").match(/Date\.now/g)).toHaveLength(3);
  expect(pack.list().filter((path) => pack.readText(path).includes("only once"))).toHaveLength(1);
  expect(warnings).toEqual([expect.stringMatching(/^web\/lib\/.\/index\.js:1: no page reaches it, nor 2 other/)]);
});
