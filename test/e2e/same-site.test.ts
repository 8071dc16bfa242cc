import { describe, expect, test } from "vitest";
import { fileServer, MemoryFS } from "zassets";
import { openPage, openSite, resultOf, styleOf } from "../support/browser.js";
import { listen } from "../support/http.js";
import { png } from "../support/images.js";
import { LIBRARY_SITES } from "../support/library-sites.js";
import { compile } from "../support/project.js";
import { modules, page, SMALL_SITES } from "../support/small-sites.js";

const SITES = { ...SMALL_SITES, ...LIBRARY_SITES };

describe.for([
  ["refined", {}],
  ["refined, with a prefix on another origin", { cdn: true }],
  ["only linked", { refine: false, public: true }],
])("%s", ([, options]) => {
  test.for(Object.keys(SITES))("%s", async (name, context) => {
    const [files, expected, more] = SITES[name];
    const opened = await openSite(context, files, { ...options, ...more });
    expect([await resultOf(opened), opened.problems, opened.warnings]).toEqual([expected, [], []]);
  });
});

test.for(Object.keys(SITES))("by path, from disk and from the pack: %s", async (name, context) => {
  const [files, expected, more] = SITES[name];
  const { pack } = await compile(files, more);
  for (const served of [new MemoryFS(files), pack]) {
    const opened = await openPage(context, await listen(fileServer(served)), { isShared: true });
    expect([await resultOf(opened), opened.problems]).toEqual([expected, []]);
  }
});

test("a url() in a custom property loads from where the property is used", async (context) => {
  const files = {
    "index.html": page(
      '<link rel="stylesheet" href="css/a.css"><link rel="stylesheet" href="b/b.css"><style>p { background: var(--pic) }</style><p>x</p><h1>y</h1>',
    ),
    "css/a.css": ":root { --pic: url(a.png); --alias: var(--pic) }",
    "b/b.css": "h1 { background: var(--alias) }",
    "a.png": await png(2),
    "b/a.png": await png(3),
  };
  const { requests, problems } = await openSite(context, files);
  expect([requests.filter((url) => url.endsWith("a.png")).length, problems]).toEqual([2, []]);
});

test("a page gets the CSS that its script imports, and the images that it imports", async (context) => {
  const files = {
    "index.html": modules("m.ts"),
    "m.ts": 'import "./ui/_s.scss"; import url from "./ui/_a.png"; window.result = (await fetch(url)).ok;',
    "ui/_s.scss": 'body::after { content: "é" }',
    "ui/_a.png": await png(),
  };
  const opened = await openSite(context, files);
  expect([
    await resultOf(opened),
    await opened.page.evaluate('getComputedStyle(document.body, "::after").content'),
  ]).toEqual([true, '"é"']);
});

describe.for([{}, { refine: false, public: true }])("declared encodings, with %o", (options) => {
  const bytes = (text, replacement) => Buffer.from(text.replaceAll("§", replacement), "latin1");
  // The second byte of 表 in Shift_JIS is that of a backslash.
  test.for([
    ["windows-1252", "\x80\xe9\x93", "€é“"],
    ["Shift_JIS", "\x95\x5c\x93\xfa", "表日"],
  ])("%s shows the same characters", async ([label, raw, shown], context) => {
    const files = {
      "index.html": bytes(
        `<!doctype html><meta charset="${label}"><p>§</p><link rel="stylesheet" href="a.css"><object data="a.svg"></object>`,
        raw,
      ),
      "a.css": bytes(`@charset "${label}";\np { font-family: "§"; background: url(a.svg) }`, raw),
      "a.svg": bytes(
        `<?xml version="1.0" encoding="${label}"?><svg xmlns="http://www.w3.org/2000/svg"><text>§</text></svg>`,
        raw,
      ),
    };
    const { page, problems, warnings, requests } = await openSite(context, files, options);
    const inImage = await page.evaluate('document.querySelector("object").contentDocument.documentElement.textContent');
    expect([await page.innerText("p"), (await styleOf(page, "p", "font-family")).replaceAll('"', ""), inImage]).toEqual(
      [shown, shown, shown],
    );
    expect([problems, warnings, requests.filter((url) => /\/a\.\w+$/.test(url))]).toEqual([[], [], []]);
  });
});

test("a page works offline from what its service worker has cached", async (context) => {
  const files = {
    "index.html": page('<link rel="stylesheet" href="a.css"><p>x</p><script type="module" src="a.js"></script>'),
    "a.css": "p { top: 1px }",
    "a.js": `import { n } from "./lib/n.js"; navigator.serviceWorker.register("sw.js");
      navigator.serviceWorker.ready.then(() => { window.result = [n, getComputedStyle(document.querySelector("p")).top] });`,
    "lib/n.js": "export const n = 1;",
    "sw.js": `const all = ["./", "a.css", ...["a", "lib/n"].map((name) => name + ".js")];
      addEventListener("install", (e) => e.waitUntil(caches.open("all").then((cache) => cache.addAll(all))));
      addEventListener("fetch", (e) => e.respondWith(caches.match(e.request)));`,
  };
  const opened = await openSite(context, files, { isShared: false });
  await resultOf(opened);
  // This worker never asks the network.
  await opened.page.reload();
  expect([await resultOf(opened), opened.warnings]).toEqual([[1, "1px"], []]);
});
