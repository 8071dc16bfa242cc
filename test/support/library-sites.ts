import { modules, page, SVG } from "./small-sites.js";

/** Like `SMALL_SITES`, with what libraries are known to do. */
export const LIBRARY_SITES = {
  "an import map that opens folders of packages": [
    {
      "index.html": page(
        `<script type="importmap">{ "imports": { "p": "./node_modules/p/main.js", "p/": "./node_modules/p/", "q/": "./node_modules/q/" } }</script>
        <script type="module" src="m.js"></script>`,
      ),
      "m.js": `import { one, q } from "p"; import { one as two } from "p/one.js"; import { one as three } from "./node_modules/p/one.js";
        window.result = [one === two, two === three, q, (await import("q/late.js")).default];`,
      "node_modules/p/main.js": 'export { one } from "./one.js"; export { q } from "q/q.js";',
      "node_modules/p/one.js": "export const one = {};",
      "node_modules/q/q.js": "export const q = 1;",
      "node_modules/q/late.js": "export default 2;",
    },
    [true, true, 1, 2],
  ],
  "text that a script reads line by line": [
    {
      "index.html":
        page(`<div id="md"># a\n\n  - <b>b</b>\n  - c</div><p id="slide"><!-- .slide: class="x" --></p><script type="module">
        window.result = [md.textContent, slide.firstChild.data, await (await fetch("part.html")).text()];</script>`),
      "part.html": "<b>a</b>   b\n  c",
    },
    ["# a\n\n  - b\n  - c", ' .slide: class="x" ', "<b>a</b>   b\n  c"],
  ],
  "a loader that reads its factories' source, and the names of their classes": [
    {
      "index.html": page(
        '<script src="loader.js"></script><script src="a.js"></script><script type="module" src="m.js"></script>',
      ),
      "loader.js": `function define(factory) { window.needs = /require\\("(.*?)"/.exec(factory)[1]; }
        function kind(thing) { return thing.constructor.name; }`,
      "a.js": 'define(function (require) { return require("./u"); });',
      "m.js": "class Cat {} window.result = [needs, kind(new Cat())]; export {};",
    },
    ["./u", "Cat"],
  ],
  "elements named after their classes": [
    {
      "index.html": modules("m.js"),
      "m.js": "class TodoItem {} class NavBar {} window.result = [TodoItem, NavBar].map((C) => C.name); export {};",
    },
    ["TodoItem", "NavBar"],
  ],
  "a worker that is made of functions": [
    {
      "index.html": modules("m.js"),
      "m.js": `function square(n) { return n * n; } function work() { postMessage(square(3)); }
        new Worker(URL.createObjectURL(new Blob([square + ";" + work + ";work()"]))).onmessage = (e) => { window.result = e.data }; export {};`,
    },
    9,
  ],
  "modules that look at what is around them": [
    {
      "index.html": modules("m.js"),
      "m.js": `import "./lib/global.js"; import { env } from "./lib/env.js"; import { data, query } from "./lib/meta.js?x=1";
        import { sum } from "./lib/eval.js"; window.result = [Lib, env, await data, query, sum];`,
      "lib/global.js": "(function (root) { root.Lib = 1; })(this || window);",
      "lib/env.js":
        'export const env = typeof module === "object" || typeof require === "function" ? require("fs") : "browser";',
      "lib/meta.js": `const { url } = import.meta; export const query = new URL(import.meta.url).search;
        export const data = fetch(new URL("d.txt", url)).then((response) => response.text());`,
      "lib/d.txt": "data",
      "lib/eval.js": 'import { env as name } from "./env.js"; const one = 1; export const sum = eval("one + name");',
    },
    [1, "browser", "data", "?x=1", "1browser"],
  ],
  "modules that a page names in an expression": [
    {
      "index.html": page(`<script type="module">import { a } from "./m.js"; const name = "a";
        window.result = [(await import("./p/" + name + ".js")).a === a];</script>`),
      "m.js": 'export { a } from "./p/a.js";',
      "p/a.js": "export const a = {};",
    },
    [true],
  ],
  "a module that is added from a data attribute runs once": [
    {
      "index.html": page('<p id="p" data-module="w/a.js"></p><script type="module" src="m.js"></script>'),
      "m.js": `import "./w/a.js"; const onload = () => { window.result = runs };
        document.body.append(Object.assign(document.createElement("script"), { type: "module", src: p.dataset.module, onload }));`,
      "w/a.js": "window.runs = (window.runs ?? 0) + 1; export {};",
    },
    1,
  ],
  "a library whose helper finds its script tag": [
    {
      "index.html": modules("ui/lib.js"),
      "ui/lib.js": 'import { base } from "./base.min.js"; window.result = (await fetch(base + "gear.svg")).ok;',
      "ui/base.min.js":
        "export const base = [...document.scripts].find((s) => /lib\\.js$/.test(s.src)).src.slice(0, -6);",
      "ui/gear.svg": SVG,
    },
    true,
  ],
  "a script that switches sheets": [
    {
      "index.html": page(
        '<link id="theme" rel="stylesheet" href="css/light.css"><p>x</p><img src="i/a.svg"><script src="a.js"></script>',
      ),
      "css/light.css": "p { top: 1px }",
      "css/dark.css": 'p { top: 2px } img[src^="i/"] { top: 3px }',
      "a.js": `theme.href = theme.href.replace("light", "dark"); const tops = () => [...document.querySelectorAll("p, img")].map((e) => getComputedStyle(e).top);
        setInterval(() => { if (tops()[0] === "2px") window.result = tops() }, 20);`,
      "i/a.svg": SVG,
    },
    ["2px", "3px"],
  ],
  "a sheet whose URLs are escaped, or come from a script": [
    {
      "index.html": page('<link rel="stylesheet" href="css/a.css"><p>x</p><h1>y</h1><script src="a.js"></script>'),
      "css/a.css": "p { background: var(--pic) } h1 { background: u\\72l(b.svg) }",
      "a.js": `document.body.style.setProperty("--pic", "url(a.svg)");
        const urlOf = (element) => /"(.*)"/.exec(getComputedStyle(element).backgroundImage)[1];
        onload = async () => { window.result = await Promise.all([...document.querySelectorAll("p, h1")].map(async (e) => (await fetch(urlOf(e))).ok)) };`,
      "css/a.svg": SVG,
      "css/b.svg": SVG,
    },
    [true, true],
  ],
  "a fragment whose URLs are relative to the page that takes it in": [
    {
      "index.html": page(`<script type="module">document.body.innerHTML = await (await fetch("parts/row.html")).text();
        window.result = await Promise.all([...document.images].map((img) => img.decode().then(() => img.width)));</script>`),
      "parts/row.html": '<img src="a.svg"><img src="b.svg">',
      "parts/a.svg": SVG.replace('width="9"', 'width="5"'),
      "a.svg": SVG,
      "b.svg": SVG,
    },
    [9, 9],
  ],
  "a content policy that allows scripts by their path": [
    {
      "index.html":
        '<!doctype html><meta http-equiv="Content-Security-Policy" content="script-src http://127.0.0.1:*/js/ \'unsafe-eval\'"><script src="js/a.js"></script>',
      "js/a.js": 'window.result = "ran";',
    },
    "ran",
  ],
};
