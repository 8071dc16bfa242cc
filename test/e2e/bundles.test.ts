// What a bundle must do as its sources do, in a browser.
import { cpSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { Compiler } from "zassets/compile";
import { openSite, resultOf, styleOf } from "../support/browser.js";
import { compile, installed, project, under } from "../support/project.js";

const page = (...scripts) =>
  `<!doctype html><p>a</p>${scripts.map((src) => `<script type="module" src="${src}"></script>`).join("")}`;
const COLOUR = 'getComputedStyle(document.querySelector("p")).color';
const [RED, BLUE] = ["rgb(255, 0, 0)", "rgb(0, 0, 255)"];
const kit = (files, manifest = {}) =>
  under("node_modules/kit", {
    "package.json": JSON.stringify({ name: "kit", main: "index.js", ...manifest }),
    ...files,
  });
const answerOf = (worker) => `await new Promise((resolve) => { ${worker}.onmessage = ({ data }) => resolve(data) })`;

test.for([
  [
    "a ring with the entry in it",
    2,
    {
      "main.js": 'import { render } from "./list.js"; export const state = { n: 1 }; window.result = render();',
      "list.js":
        'import { state } from "./main.js"; const steps = [1]; export const render = () => state.n + steps[0];',
    },
  ],
  [
    "lazy CSS applies only once it is imported, and before its module runs",
    [RED, BLUE],
    {
      "main.js": `import "./main.css"; const before = ${COLOUR}; window.result = [before, (await import("./admin.js")).seen];`,
      "admin.js": `import "./dark.css"; export const seen = ${COLOUR};`,
      "main.css": "p { color: red }",
      "dark.css": "p { color: blue }",
    },
  ],
  [
    "CSS that two lazy modules share applies once",
    BLUE,
    {
      "main.js": `await import("./a.js"); await import("./b.js"); window.result = ${COLOUR};`,
      "a.js": 'import "./reset.css"; import "./mine.css";',
      "b.js": 'import "./reset.css";',
      "reset.css": "p { color: red }",
      "mine.css": "p { color: blue }",
    },
  ],
  [
    "a module with a computed name brings its CSS",
    BLUE,
    {
      "main.js": `const name = location.hash || "one"; await import("./pages/" + name + ".js"); window.result = ${COLOUR};`,
      "pages/one.js": 'import "../dark.css";',
      "dark.css": "p { color: blue }",
    },
  ],
  [
    "two entries share a reset",
    BLUE,
    {
      "index.html": page("a.js", "b.js"),
      "a.js": 'import "./base.js"; import "./mine.css";',
      "b.js": `import "./base.js"; window.result = ${COLOUR};`,
      "base.js": 'import "./reset.css";',
      "reset.css": "p { color: red }",
      "mine.css": "p { color: blue }",
    },
  ],
  [
    "a classic script that unbundled code imports stays one",
    1,
    {
      "main.js": `const name = location.hash || "a"; window.result = ${answerOf('new Worker("job-" + name + ".js")')};`,
      "job-a.js": "(function (w) { w.postMessage(1) })(this)",
      "unused.js": 'function later() { return import("./job-a.js") }',
    },
  ],
  [
    "a worker without an extension, and a classic one that shares code",
    [3, 3],
    {
      "main.js": `import { n } from "./shared.js"; window.result = [n, ${answerOf('new Worker(new URL("./job", import.meta.url))')}];`,
      "job.ts": 'import { n } from "./shared.js"; postMessage(n as number);',
      "shared.js": "export const n = Number(3);",
    },
  ],
  [
    "a module that is imported from the root by a computed name shares the page's",
    1,
    {
      "main.js": 'import "./s.js"; await import("/" + (location.hash || "late.js")); window.result = window.runs;',
      "late.js": 'import "./s.js";',
      "s.js": "window.runs = (window.runs ?? 0) + 1; export {};",
    },
  ],
  [
    "a class that names itself",
    "Post",
    {
      "main.js": 'import { Post } from "./post.js"; window.result = Post.make().constructor.name;',
      "post.js": "export class Post { static make() { return new Post() } }",
    },
  ],
  [
    "a package's sheet as an object",
    [true, "rgb(0, 0, 0)"],
    {
      "main.js": `import s from "kit/a.css" with { type: "css" }; window.result = [s instanceof CSSStyleSheet, ${COLOUR}];`,
    },
    kit({ "a.css": "p { color: red }" }),
  ],
  [
    "a package that uses global",
    7,
    { "main.js": 'import "kit"; window.result = window.Foo;' },
    kit({ "index.js": '"use strict"\nglobal.Foo = 7;' }),
  ],
  [
    "a package that uses global before a strict function",
    7,
    { "main.js": 'import "kit"; window.result = window.Foo;' },
    kit({ "index.js": '/* kit */ global.Foo = 7; global.f = function () { /* f */ "use strict"; };' }),
  ],
  [
    "an inline module that imports a package",
    [5, BLUE],
    {
      "index.html": `<!doctype html><p>a</p><script type="module">import { n } from "kit"; window.result = [n, ${COLOUR}];</script>`,
    },
    kit({ "index.js": 'import "./a.css"; export const n = 5;', "a.css": "p { color: blue }" }),
  ],
  [
    "a theme switch through a variable",
    BLUE,
    {
      "index.html": `<!doctype html><link id=m rel=stylesheet href=base.css><link id=t rel=stylesheet><p>a</p><script src=t.js></script>`,
      "t.js": `const next = m.href.replace("base.css", "day.css"); t.onload = () => { window.result = ${COLOUR} }; t.href = next;`,
      "base.css": "p { color: red }",
      "day.css": "p { color: blue }",
    },
  ],
  [
    "a theme switch by a word",
    BLUE,
    {
      "index.html": `<!doctype html><link id=m rel=stylesheet href=theme-night.css><p>a</p><script src=t.js></script>`,
      "t.js": `m.onload = () => { window.result = ${COLOUR} }; m.setAttribute("href", m.getAttribute("href").split("night").join("day"));`,
      "theme-night.css": "p { color: red }",
      "theme-day.css": "p { color: blue }",
    },
  ],
  [
    "a script that is found by its name",
    "x",
    {
      "index.html": '<!doctype html><script src="list.js" id="x"></script><script src="find.js"></script>',
      "list.js": "var a;",
      "find.js":
        'function find(name) { return [...document.scripts].find((s) => s.src.endsWith(name)) } window.result = find("list.js").id;',
    },
  ],
  [
    "a tag name in a variable",
    1,
    {
      "index.html": '<!doctype html><script src="lib/load.js"></script>',
      "lib/more.js": "window.result = 1;",
      "lib/load.js":
        'var TAG = "script", all = document.getElementsByTagName(TAG), s = document.createElement(TAG); s.src = all[all.length - 1].src.replace(/[^/]*$/, "mo" + location.hash + "re.js"); document.head.append(s);',
    },
  ],
  [
    "a script that finds its folder in a stack trace",
    1,
    {
      "index.html": '<!doctype html><script src="lib/load.js"></script>',
      "lib/more.js": "window.result = 1;",
      "lib/load.js":
        'var s = document.createElement("script"); s.src = /http.*[/]/.exec(new Error().stack)[0] + "more.js"; document.head.append(s);',
    },
  ],
  [
    "a script that compares its own src",
    "same",
    {
      "index.html": '<!doctype html><script src="/c/a.js"></script>',
      "c/a.js": 'window.result = document.currentScript.getAttribute("src") === "/c/a.js" ? "same" : "other";',
    },
  ],
  [
    "a custom property's text",
    ["1.10", "1000ms", "#FFFFFF", "'a;b'"],
    {
      "main.js":
        'import "./b.css"; const style = getComputedStyle(document.body); window.result = ["--ver", "--t", "--c", "--s"].map((name) => style.getPropertyValue(name));',
      "index.html": `${page("main.js")}<link rel=stylesheet href=a.css>`,
      "a.css": ".x--y:hover { top: 0 } body { --ver: 1.10; --t: 1000ms !important }",
      "b.css": "body { --c: #FFFFFF; --s: 'a;b' }",
    },
  ],
  [
    "a script in a _ folder that computes a URL",
    200,
    {
      "index.html": page("_app/main.js"),
      "_app/page.js": "export const a = 1;",
      "_app/main.js":
        'const url = (name) => new URL(name, import.meta.url); window.result = (await fetch(url("./page" + location.hash + ".js"))).status;',
    },
  ],
])("%s", async ([, expected, files, outside], context) => {
  const site = await openSite(
    context,
    { "index.html": page("main.js"), ...files },
    { outside, isShared: true, strict: true },
  );
  expect([await resultOf(site), site.problems]).toEqual([expected, []]);
});

test("process.env is empty, and a warning names --define", async (context) => {
  const files = {
    "index.html": page("main.js"),
    "main.js": "\nwindow.result = [process.env.API_URL ?? 'none']; export {};",
  };
  const site = await openSite(context, files);
  expect([await resultOf(site), site.warnings]).toEqual([
    ["none"],
    [expect.stringMatching(/^web\/main\.js:2: .*--define/)],
  ]);
  const defined = await openSite(context, files, { define: 'process.env.API_URL="/v2"', strict: true });
  expect(await resultOf(defined)).toEqual(["/v2"]);
});

test("--by-path holds for a page's files and for a sheet's", async (context) => {
  const files = {
    "index.html": "<link rel=stylesheet href=a.css><link rel=stylesheet href=b.css><p>a</p><img src=i/x.svg>",
    "a.css": "p { background: url(i/y.svg) }",
    "b.css": "p { color: red }",
  };
  const svg = '<svg xmlns="http://www.w3.org/2000/svg"/>';
  const site = await openSite(context, { ...files, "i/x.svg": svg, "i/y.svg": svg }, { byPath: "i/*" });
  await vi.waitFor(() => expect(site.requests.join()).toContain("y.svg"));
  const paths = site.requests
    .map((url) => url.slice(site.origin.length).replace(/[0-9a-f]{16}/, "#"))
    .filter((path) => !path.includes("favicon"));
  expect([paths.sort(), await styleOf(site.page, "p", "color")]).toEqual([
    ["/", "/a.css", "/asset/#.css", "/i/x.svg", "/i/y.svg"],
    RED,
  ]);
});

test("a ring of 500 is one script, with no warning", async () => {
  const ring = Array.from({ length: 500 }, (_, index) => [
    `m${index}.js`,
    `import "./m${(index + 1) % 500}.js"; console.log(${index});`,
  ]);
  const { pack, warnings } = await compile({ "index.html": page("m0.js"), ...Object.fromEntries(ring) });
  expect([pack.list(), warnings]).toEqual([["index.html", "m0.js"], []]);
});

test("three's sources and one entry are one script, with no warning", async () => {
  const dir = project({ "web/main.js": 'import * as THREE from "./_three/Three.js"; window.THREE = THREE;' });
  cpSync(installed("three/src"), join(dir, "web/_three"), { recursive: true });
  const pack = await new Compiler({ cwd: dir, refine: true, strict: true, cache: false, brotli: false }).compile([
    "web",
  ]);
  expect(pack.list()).toEqual(["main.js"]);
});

test("two packs' CSS modules of one name have classes of their own", async () => {
  const classOf = async (colour) => {
    const { pack } = await compile({
      "a.js": 'import s from "./style.module.css"; alert(s.root);',
      "style.module.css": `.root { color: ${colour} }`,
    });
    return /root\w*/.exec(pack.readText("a.css"))[0];
  };
  expect(await classOf("red")).not.toBe(await classOf("blue"));
});

test("under pnpm, two versions of a package each keep their image", async () => {
  const store = "node_modules/.pnpm";
  const version = (n) =>
    under(`${store}/kit@${n}.0.0/node_modules/kit`, {
      "index.js": 'export { default } from "./a.svg";',
      "a.svg": `<svg id="v${n}"/>`,
    });
  const dir = project({
    ...version(1),
    ...version(2),
    [`${store}/old@1.0.0/node_modules/old/index.js`]: 'export { default } from "kit";',
    "web/a.js": 'import a from "kit"; import b from "old"; alert(a + b);',
  });
  const link = (target, path) => symlinkSync(join(dir, store, target), join(dir, path));
  link("kit@2.0.0/node_modules/kit", "node_modules/kit");
  link("old@1.0.0/node_modules/old", "node_modules/old");
  link("kit@1.0.0/node_modules/kit", `${store}/old@1.0.0/node_modules/kit`);
  const pack = await new Compiler({ cwd: dir, refine: true, strict: true }).compile(["web"]);
  expect(pack.list()).toEqual(["a.js", "node_modules/kit/a.svg", "node_modules/kit@1.0.0/a.svg"]);
});
