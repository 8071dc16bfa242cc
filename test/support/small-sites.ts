import { createHash } from "node:crypto";

export const page = (body) =>
  `<!doctype html>\n<html><head><link rel="icon" href="data:,"></head>\n<body>\n${body}\n</body></html>`;
export const modules = (...paths) =>
  page(paths.map((path) => `<script type="module" src="${path}"></script>`).join(""));
export const SVG =
  '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><symbol id="x" viewBox="0 0 9 9"><rect width="9" height="9"/></symbol></svg>';
const INLINE = '\n  window.result  =  "ran";\n';

/** Each site sets `window.result`, and works when it is served from disk. */
export const SMALL_SITES = {
  "classic scripts share their globals, and gain none": [
    {
      "index.html":
        page(`<script>known = Object.keys(window)</script><script src="a.js"></script><script src="b.js"></script><p onclick="start()"></p>
        <script>document.querySelector("p").click()</script>`),
      "a.js":
        "var cfg = { n: 1, ...{ m: 2 } };\nfunction start() { window.result = [total, Object.keys(window).filter((key) => !known.includes(key) && !/^(known|__)/.test(key)).sort()]; }",
      "b.js": "const total = cfg.n + cfg.m;",
    },
    [3, ["cfg", "start"]],
    { target: "es2017" },
  ],
  "two entries share one counter": [
    {
      "index.html": modules("a.js", "b.js"),
      "a.js": 'import { next } from "./n.js"; next();',
      "b.js": 'import { next } from "./n.js"; window.result = next();',
      "n.js": "let n = 0; export const next = () => ++n;",
    },
    2,
  ],
  "equal modules stay two": [
    {
      "index.html": modules("m.js"),
      "m.js":
        'const [a, b] = [await import("./cart.js"), await import("./wish.js")]; a.items.push(1); window.result = [a.items, b.items]; export {};',
      "cart.js": "export const items = []",
      "wish.js": "export const items = []",
    },
    [[1], []],
  ],
  "modules run in source order": [
    {
      "index.html": modules("a.js", "b.js"),
      "a.js": 'import "./setup.js"; import { seen } from "./lib.js"; window.result = seen;',
      "b.js": 'import { seen } from "./lib.js"; console.log(seen);',
      "setup.js": 'window.mode = "set up";',
      "lib.js": 'export const seen = window.mode ?? "too early";',
    },
    "set up",
  ],
  "modules, and sheets, that import each other": [
    {
      "index.html": page('<link rel="stylesheet" href="a.css"><p>x</p><script type="module" src="a.min.js"></script>'),
      "a.min.js":
        'import { b } from "./b.min.js"; export const a = 1; onload = () => { const s = getComputedStyle(document.querySelector("p")); window.result = [b(), s.top, s.left] };',
      "b.min.js": 'import { a } from "./a.min.js"; export const b = () => a + 1;',
      "a.css": '@import "b.css"; p { top: 1px }',
      "b.css": '@import "a.css"; p { left: 2px }',
    },
    [2, "1px", "2px"],
  ],
  "scripts that find files from their own address": [
    {
      "index.html": page('<script src="ed/ed.js"></script><script type="module" src="main.js"></script>'),
      "ed/ed.js": 'var lang = fetch(document.currentScript.src.replace("ed.js", "lang/en.js")).then((r) => r.ok);',
      "ed/lang/en.js": "var en = 1;",
      "main.js":
        'import { flag, load } from "./ui/flag.js"; window.result = [await lang, (await fetch(flag("fr"))).ok, (await load("one")).default];',
      "ui/flag.js":
        "export const flag = (code) => new URL('./flags/' + code + '.svg', import.meta.url); export const load = (name) => import(`./parts/${name}.js`);",
      "ui/flags/fr.svg": SVG,
      "ui/parts/one.js": 'import { flag } from "../flag.js"; export default typeof flag;',
    },
    [true, true, "function"],
  ],
  "an import map": [
    {
      "index.html": page(
        '<script type="importmap">{ "imports": { "util": "./lib/u.js", "parts/": "./parts/" } }</script><script type="module" src="main.js"></script>',
      ),
      "main.js":
        'import { a } from "util"; import { a as b } from "./lib/u.js"; import { c } from "parts/c.js"; window.result = [a === b, b === c, runs];',
      "lib/u.js": "window.runs = (window.runs ?? 0) + 1; export const a = {};",
      "parts/c.js": 'export { a as c } from "../lib/u.js";',
    },
    [true, true, 1],
  ],
  "an import map that redirects a URL": [
    {
      "index.html": page(
        '<script type="importmap">{ "imports": { "/real.js": "./fake.js" } }</script><script type="module" src="main.js"></script>',
      ),
      "main.js": 'import name from "./real.js"; window.result = name;',
      "real.js": 'export default "real";',
      "fake.js": 'export default "fake";',
    },
    "fake",
  ],
  "<use> and a worker, which browsers take only from the page's origin": [
    {
      "index.html": page(
        '<svg width="9" height="9"><use href="icons.svg#x"/></svg><script type="module" src="js/main.js"></script>',
      ),
      "icons.svg": SVG,
      "js/main.js": `const worker = new Worker(new URL("./w.js", import.meta.url), { type: "module" });
        const [text] = await Promise.all([new Promise((done) => { worker.onmessage = (e) => done(e.data) }), new Promise((done) => { onload = done })]);
        window.result = [text, document.querySelector("use").getBBox().width];`,
      "js/w.js": 'postMessage(await (await fetch("data.txt")).text()); export {};',
      "js/data.txt": "data",
    },
    ["data", 9],
  ],
  "a UMD script that a module imports for its global": [
    {
      "index.html": modules("m.js"),
      "m.js": 'await import("./lib.js"); window.result = Lib; export {};',
      "lib.js":
        '(function (root, make) { typeof module === "object" ? module.exports = make() : root.Lib = make(); })(globalThis, () => "global");',
    },
    "global",
  ],
  "code that reads its own names": [
    {
      "index.html": modules("m.js"),
      "m.js": "class Shopping { static tag() { return this.name; } } window.result = Shopping.tag(); export {};",
    },
    "Shopping",
  ],
  "a content policy that holds the hash of an inline script": [
    {
      "index.html": `<!doctype html><meta http-equiv="Content-Security-Policy" content="script-src 'sha256-${createHash("sha256").update(INLINE).digest("base64")}'">\n<script>${INLINE}</script>`,
    },
    "ran",
  ],
  "a script with integrity": [
    {
      "index.html": page(
        `<script src="a.js" integrity="sha512-${createHash("sha512").update(INLINE).digest("base64")}"></script>`,
      ),
      "a.js": INLINE,
    },
    "ran",
  ],
  "white space that shows": [
    {
      "index.html":
        page(`<link rel="stylesheet" href="a.css"><main>a <x-y>b</x-y> c<pre>\n\n d  e</pre><p class="poem">f\n  g</p><p style="white-space: pre">h  i</p><div><i>j</i> <i>k</i></div></main>
        <textarea> l  m\n</textarea><script>onload = () => { window.result = [document.querySelector("main").innerText, document.querySelector("textarea").value] }</script>`),
      "a.css": "@media screen { main > .poem:not(.x) { white-space: pre-wrap } } p, pre { margin: 0 }",
    },
    ["a b c\n\n d  e\n\nf\n  g\n\nh  i\n\nj k", " l  m\n"],
  ],
  "selectors and scripts that look at a file's name": [
    {
      "index.html": page(
        `<link rel="stylesheet" href="lib/map.css"><img src="logo.svg"><img src="img/off.svg" id="b"><script src="a.js"></script>`,
      ),
      "lib/map.css": 'img[src$="logo.svg"] { top: 1px } img[src^="img/"] { top: 2px }',
      "a.js": `onload = async () => { const urls = [document.querySelector('link[href$="map.css"]').href.replace("map.css", "pin.svg"), b.src.replace("off", "on")];
        window.result = [...[...document.images].map((img) => getComputedStyle(img).top), ...await Promise.all(urls.map(async (url) => (await fetch(url)).ok))]; };`,
      ...Object.fromEntries(["logo.svg", "img/off.svg", "img/on.svg", "lib/pin.svg"].map((path) => [path, SVG])),
    },
    ["1px", "2px", true, true],
  ],
  "modules that are imported, and asked for by path too": [
    {
      "index.html": modules("a.js"),
      "a.js": `import "./w.js"; import { home } from "./pages/home.js"; import "./fresh.js"; const routes = { h: "./pages/home.js" };
        const said = await new Promise((done) => { new Worker("w.js", { type: "module" }).onmessage = (e) => done(e.data) });
        window.result = [said, (await import(routes.h)).home === home, (await import("./fresh.js?t=" + Date.now())).default];`,
      "w.js": 'if (!globalThis.document) postMessage("hello"); export {};',
      "pages/home.js": "export const home = {};",
      "fresh.js": "export default 1;",
    },
    ["hello", true, 1],
  ],
  "a module that is added at run time shares the page's": [
    {
      "index.html": modules("a.js"),
      "a.js":
        'import { state } from "./s.js"; state.n++; document.body.append(Object.assign(document.createElement("script"), { type: "module", src: "b.js" }));',
      "b.js": 'import { state } from "./s.js"; window.result = [state.n];',
      "s.js": "export const state = { n: 0 };",
    },
    [1],
  ],
  "a classic script that would require only as a last resort": [
    {
      "index.html": page(
        '<script src="dep.js"></script><script src="a.js"></script><script>window.result = start()</script>',
      ),
      "dep.js": "var Dep = { v: 7 };",
      "a.js": 'var D = window.Dep || require("./dep.js"); function start() { return D.v; }',
    },
    7,
  ],
  "a worker whose helper fetches, and a module that reads its query": [
    {
      "index.html": modules("js/a.js?x=1"),
      "js/a.js": `new Worker(new URL("w.js", import.meta.url), { type: "module" }).onmessage = (e) => { window.result = [e.data, new URL(import.meta.url).search] };`,
      "js/w.js": 'import { load } from "./l.js"; postMessage(await load());',
      "js/l.js": 'export const load = async () => (await fetch("d.txt")).text();',
      "js/d.txt": "data",
    },
    ["data", "?x=1"],
  ],
  "sources that a page fetches as text": [
    {
      "index.html":
        page(`<script type="text/babel" src="app.js"></script><a href="demo.ts">demo</a><style>p { --wait: 1000ms }</style><p></p><script type="module">
        const texts = await Promise.all([document.scripts[0].src, document.links[0].href].map(async (url) => (await fetch(url)).text()));
        window.result = [...texts, getComputedStyle(document.querySelector("p")).getPropertyValue("--wait")];</script>`),
      "app.js": "render(<App />);",
      "demo.ts": "export const a: number = 1;",
    },
    ["render(<App />);", "export const a: number = 1;", "1000ms"],
  ],
  "names that need escaping": [
    {
      "index.html": modules("a%20%231%25%3F.js"),
      "a #1%?.js":
        'window.result = [(await import("./%E6%97%A5%20%23.js")).default, await (await fetch(new URL("./en%3A%C3%A9.txt", import.meta.url))).text()];',
      "日 #.js": "export default 1;",
      "en:é.txt": "text",
    },
    [1, "text"],
  ],
};
