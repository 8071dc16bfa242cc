import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readScript } from "../../../compile/syntax/read-script.js";
import { installed } from "../../support/project.js";

const factsIn = async (code, name = "a.js") =>
  (await readScript(code, name)).facts.map(({ kind, value }) => `${kind} ${value}`.trim());

const SEEN = [
  ['const url = "a/b.png"; fetch(url)', "request a/b.png"],
  ["const load = (n) => fetch(`levels/${n}.png`); load(x)", "request levels/*.png"],
  ['const x = new XMLHttpRequest(); x.open("GET", "a.txt")', "request a.txt"],
  [
    `const show = (name) => fetch("demos/" + name); ${Array.from({ length: 70 }, (_, n) => `show("d${n}.js");`).join("")}`,
    "request demos/*.js",
  ],
  ["new URL(`./words/${name}.json`, import.meta.url)", "own-pattern ./words/*.json"],
  ["export const tag = (c) => customElements.define(c.name, c)", "reads-own-names"],
  ["export const make = (kind) => [kind.name, new kind()]", "reads-own-names"],
  ['$.ajax({ url: "a.html" })', "request a.html"],
  ['el.innerHTML = `<img src="img/a.png">`', "path img/a.png"],
  ["/main\\.css$/.test(x)", "name main.css"],
  [
    'for (const n of ["a", "b"]) { const s = document.createElement("script"); s.type = "module"; s.src = n + ".js" }',
    "adds-module b.js",
  ],
  ['document.write("<script src=" + v + "/a.js></script>")', "adds-script */a.js"],
  ['const sw = navigator.serviceWorker; sw.register("sw.js")', "service-worker sw.js"],
  [
    "const { href } = $('link[title]')[0]; const next = href.replace(a, b); other.setAttribute('href', next)",
    "edits-sheet-url",
  ],
  ["theme.href = theme.href.replace(a, b)", "edits-sheet-url"],
  ["el.href = el.href.replace(/[a-z]+[.]css/, next)", "edits-sheet-url"],
  ['img.src = img.getAttribute("src").split("_")[0] + "_on"', "edits-image-url"],
  ['const url = el.src; if (url.includes("thumb")) go()', "sought thumb"],
  ["const me = document.currentScript; base(me.src)", "current-script"],
  ['const tag = "script"; const all = document.getElementsByTagName(tag); use(all[0].src)', "searches-script-tags"],
  ["import(`./locales/${lang}.json`)", "data-import ./locales/*.json"],
  ['import { Post } from "./p.js"; Object.values({ Post }).map(({ name }) => name)', "reads-own-names"],
  ['import { Post } from "./p.js"; for (const kind of [Post]) log(kind.name)', "reads-own-names"],
  ["class A {} const all = { A }; Object.entries(all).forEach(([, value]) => log(value.name))", "reads-own-names"],
  ["function first() {} const pick = first; log(pick.name)", "reads-own-names"],
  ["const kind = x.constructor; log(kind.name)", "reads-class-names"],
  ["(function (global) { global.a = 1 })(global)", "uses global"],
  ["log(process.env.API)", "variable API"],
  ["eval(text)", "eval"],
  ['const url = this.getAttribute("src"); fetch(url)', "requests-src"],
  ['class A { constructor(url) { this.url = url } } fetch(new A("a.txt").url)', "request a.txt"],
  ['requirejs.config({ paths: { a: ["//cdn/a", "lib/a"] } })', "amd-path lib/a"],
  ['var require = { paths: { a: "lib/a" } }', "amd-path lib/a"],
];

test.for(SEEN)("%s has the fact %s, in a module too", async ([code, fact]) => {
  expect(await factsIn(code)).toContain(fact);
  // A module is parsed whole only if a pattern says that it may have facts.
  expect(await factsIn(`${code}\nexport const a0 = 1;`)).toContain(fact);
});

test.for([
  '// never eval() this; angular.module("x"); precacheAndRoute(files); "a.css"',
  'throw new Error("Pass a `shapes/List.js` here, not eval(x)")',
  "function run(eval2, global, require2) { global.a = 1; x.eval(1) } const process = { env: { A: 1 } }; process.env.A",
  `const safe = (text) => text.replace(/[&<>"']/g, entity); log(safe(image.src))`,
  'const user = { name: "a", greet() {} }; log(user.name)',
  'import settings from "./settings.js"; log(settings.name)',
  'const me = document.currentScript; log(me.getAttribute("data-key"))',
  'const home = new URL(location.href); log(location.href.includes("admin"))',
  'const isLocal = (url) => url.startsWith("file://") || /^https?:/.test(url); isLocal(el.src)',
])("%s has no fact", async (code) => {
  expect(await factsIn(code)).toEqual([]);
});

test("an edited href is no sheet's where nothing speaks of sheets", async () => {
  const code =
    'const a = $(".demo-link")[0], href = a.getAttribute("href"); a.setAttribute("href", href.substr(href.lastIndexOf("http")))';
  expect(await factsIn(code)).toEqual(["sets-href *"]);
});

test("TypeScript's imports of types are told from those of values", async () => {
  const code = 'import { A } from "./a"; import { b } from "./b"; import type { C } from "./c"; const x: A & C = b;';
  const { imports, isOnlyTypes } = await readScript(code, "a.ts");
  expect([imports.map(({ takes }) => takes), isOnlyTypes]).toEqual([["types", "names", "types"], false]);
  expect((await readScript("export interface A {}\ntype B = 1;\ndeclare const c: B;", "a.ts")).isOnlyTypes).toBe(true);
});

test("a comment anywhere between the lines of a real library changes no fact", async () => {
  const lines = readFileSync(installed("htmx.org/dist/htmx.esm.js"), "utf8").split("\n");
  const starts = lines.flatMap((line, index) => (/^ {2}function /.test(line) ? index : []));
  const expected = await factsIn(lines.join("\n"));
  expect(expected).toContain("eval");
  const comment = fc.tuple(fc.constantFrom(...starts), fc.constantFrom(...SEEN.map(([code]) => code)));
  await fc.assert(
    fc.asyncProperty(fc.array(comment, { minLength: 20, maxLength: 20 }), async (comments) => {
      const edited = [...lines];
      for (const [at, code] of comments) edited[at] = `// ${code}\n${edited[at]}`;
      expect(await factsIn(edited.join("\n"))).toEqual(expected);
    }),
    { seed: 21, numRuns: 3 },
  );
});

test.for(["[", "(", "function a(){", "a=>", "if(a);else ", "a?b:", "!", "new ", "`${", "a=", "if(a)", "a:", "<a>"])(
  "%s, 100,000 times, does not end the process",
  async (piece) => {
    expect(await factsIn(`x;${piece.repeat(100_000)}1`, "a.jsx")).toEqual(["reads-own-names"]);
  },
);

test.for([
  ["export default 1", true],
  ["const a = 1; export { a as default }", true],
  ['export { default } from "./a.js"', true],
  ["// export default 1\nexport const a = 'as default'", false],
])("%j has a default export: %s, with its tree and without", async ([code, expected]) => {
  const records = [await readScript(code, "a.js"), await readScript(code, "a.ts")];
  expect(records.map(({ hasDefaultExport }) => hasDefaultExport)).toEqual([expected, expected]);
});

test.for(["a.js", "a.ts"])("in %s, an import with attributes takes data", async (name) => {
  const code = 'import a from "./a.json" with { type: "json" }; import b from "./b.json"; export const c = [a, b];';
  expect((await readScript(code, name)).imports.map(({ takes }) => takes)).toEqual(["data", "names"]);
});

test.for([
  ['// A note.\nexport * from "./a.js";\nexport { b } from "./b.js";', true],
  ['import { a } from "./a.js"; export { a as b };', true],
  ['export * from "./a.js"; start();', false],
  ["export const a = 1;", false],
  ["export function start() {}", false],
  ["export class A {}", false],
  ["export default 1;", false],
  ['import "./a.js";', false],
])("%j only hands on exports: %s, with its tree and without", async ([code, expected]) => {
  const records = [await readScript(code, "a.js"), await readScript(code, "a.ts")];
  expect(records.map(({ isBarrel }) => isBarrel)).toEqual([expected, expected]);
});
