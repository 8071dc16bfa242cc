// Files that code loads by names which no reference holds, and code that only seems to do that.
import { expect, test } from "vitest";
import { openSite, resultOf } from "../../../support/browser.js";
import { compile } from "../../../support/project.js";

const SHEET = "/* a comment */\np {\n    color: red;\n}\n";
const SCRIPT = "// say hello\nfunction hello() {\n    return 1 + 1;\n}\n";
const TSX = "export const A = () => <p>hi</p>;\n";
const VIEWER = `customElements.define("x-code", class extends HTMLElement {
  async connectedCallback() { const url = this.getAttribute("src"); this.innerText = await (await fetch(url)).text(); }
}); export {};`;

test("what a code viewer's src names keeps its bytes, and files of the same name elsewhere do not", async () => {
  const shown = { "blog/a.css": SHEET, "blog/a.js": SCRIPT, "blog/layout.tsx": TSX };
  const { pack, warnings } = await compile({
    ...shown,
    "blog/index.html": `<p>${"long ".repeat(500)}</p><x-code src="./a.css"></x-code><x-code src="/blog/a.js"></x-code>
      <x-code src="layout.tsx"></x-code><script type="module" src="../main.js"></script>`,
    "main.js": 'import "./viewer.js"; window.urlOf = (path) => import.meta.resolve(path);',
    "viewer.js": VIEWER,
    "a.css": SHEET,
    "a.js": SCRIPT,
  });
  for (const [path, text] of Object.entries(shown)) expect(pack.readText(path)).toBe(text);
  expect(pack.readText("a.css") + pack.readText("a.js")).not.toMatch(/a comment|say hello/);
  expect(warnings).toEqual([]);
});

test.for([
  ["nothing fetches", ""],
  ["code may import", `${VIEWER} import(document.querySelector("x-island").getAttribute("src"));`],
])("a module in a custom element's src that %s is compiled", async ([, code]) => {
  const { pack } = await compile({
    "index.html": `<x-island src="a.js"></x-island><script type="module">${code}</script>`,
    "a.js": `${SCRIPT} export default hello;`,
  });
  expect(pack.readText("a.js")).not.toContain("say hello");
});

test("--verbatim keeps a script and the source of the same name beside it", async () => {
  const files = { "index.html": "<p>", "layout.js": SCRIPT, "layout.tsx": TSX };
  const { pack, warnings } = await compile(files, { verbatim: "layout.*" });
  expect([pack.readText("layout.js"), pack.readText("layout.tsx"), warnings]).toEqual([SCRIPT, TSX, []]);
});

test("a module that is shown still runs, once, where others import it", async (context) => {
  const shown = '// counts\nimport { step } from "./step.ts";\nwindow.count = (window.count ?? 0) + step;\n';
  const site = await openSite(context, {
    "index.html": '<x-code src="count.js"></x-code><script type="module" src="main.js"></script>',
    "main.js":
      'import "./viewer.js"; import "./count.js"; import("./count.js").then(() => { window.result = count; });',
    "viewer.js": VIEWER,
    "count.js": shown,
    "step.ts": "export const step: number = 7;",
  });
  expect([await resultOf(site), site.problems]).toEqual([7, []]);
  expect(site.pack.readText("count.js")).toContain("// counts");
});
