import { expect, test } from "vitest";
import { expectResult, pageOf } from "../../../support/pages.js";
import { compile } from "../../../support/project.js";

const UMD = `(function (root, make) {
  if (typeof module === "object") module.exports = make(); else root.Lib = make();
})(self, () => 7);`;

const CASES = {
  "a UMD script sets its global": (name) => ({ "main.js": `import "./${name}"; window.result = Lib;`, [name]: UMD }),
  "eval finds a variable": (name) => ({
    "main.js": `import "./${name}";`,
    [name]: 'import { seven } from "./seven.js"; window.result = eval("seven");',
    "seven.js": "export const seven = 7;",
  }),
  "a script that is fetched keeps its text": (name) => ({
    "main.js": `import "./${name}";`,
    [name]: 'fetch("shown.js").then((got) => got.text()).then((text) => { window.result = text.length });',
    "shown.js": "a  =  1",
  }),
  "a class keeps its name": (name) => ({
    "main.js": `import { lengthOf } from "./${name}"; class Penguin {} window.result = lengthOf(new Penguin());`,
    [name]: "export const lengthOf = (thing) => thing.constructor.name.length;",
  }),
};

for (const name of ["lib.js", "_lib.js"]) {
  test.for(Object.keys(CASES))(`in an imported ${name}, %s`, (title, context) =>
    expectResult(context, 7, CASES[title](name)),
  );
}

test("an imported _ module is no file of the pack, and what it imports is bundled once", async () => {
  const { pack, warnings } = await compile({
    "index.html": pageOf("main.js"),
    "main.js": 'import { shown } from "./_lib.js"; alert(shown);',
    "_lib.js": 'export { shown } from "./inner.js"; export const unused = "private";',
    "inner.js": "export const shown = Date.now();",
  });
  expect([pack.list(), warnings]).toEqual([["index.html", "main.js"], []]);
  expect(pack.readText("main.js")).not.toContain("private");
});

test("an imported _ module that a service worker precaches stays a file", async () => {
  const { pack } = await compile({
    "index.html": `${pageOf("main.js")}<script>navigator.serviceWorker.register("sw.js")</script>`,
    "main.js": 'import { a } from "./_lib.js"; alert(a);',
    "_lib.js": "export const a = 1;",
    "sw.js": 'oninstall = (e) => e.waitUntil(caches.open("v").then((cache) => cache.addAll(["main.js", "_lib.js"])));',
  });
  expect(pack.list()).toEqual(["_lib.js", "index.html", "main.js", "sw.js"]);
});
