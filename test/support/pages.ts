import { expect } from "vitest";
import { openSite, resultOf, styleOf } from "./browser.js";

/** Colours as a browser gives them. */
export const [BLACK, BLUE, RED] = ["rgb(0, 0, 0)", "rgb(0, 0, 255)", "rgb(255, 0, 0)"];

/** A page with a paragraph, and more in its head and body. */
export const pageWith = (head, body = "") =>
  `<!doctype html><html><head>${head}</head><body><p>a</p>${body}</body></html>`;

/** A page with a paragraph, which loads some modules. */
export const pageOf = (...scripts) =>
  `<!doctype html><p>a</p>${scripts.map((src) => `<script type="module" src="${src}"></script>`).join("")}`;

/** The tag that holds a module's code. */
export const inlineModule = (code) => `<script type="module">${code}</script>`;

/** The tag that loads `main.js`. */
export const MAIN_TAG = '<script type="module" src="main.js"></script>';

/** The colour of an open site's paragraph. */
export const colourOf = ({ page }) => styleOf(page, "p", "color");

/** The code by which a page gets that colour. */
export const COLOUR_IN_PAGE = 'getComputedStyle(document.querySelector("p")).color';

/** The code by which a page gets a worker's first message. */
export const answerOf = (worker) =>
  `await new Promise((resolve) => { ${worker}.onmessage = ({ data }) => resolve(data) })`;

/** Expects a site to build with no warning, and to set `window.result` in a browser. Its page loads `main.js`, unless it has one. */
export async function expectResult(context, expected, files, outside) {
  const site = await openSite(context, { "index.html": pageOf("main.js"), ...files }, { outside, strict: true });
  expect([await resultOf(site), site.problems, site.warnings]).toEqual([expected, [], []]);
}

/** A site with a shared chunk, and a lazy one with a sheet. In its page, `load()` gives 42. */
export const LAZY_APP = {
  "index.html":
    '<!doctype html><html><head></head><body><p>a</p><script type="module" src="main.js"></script></body></html>',
  "main.js":
    'import { n } from "./shared.js"; window.load = async () => (await import("./lazy.js")).value + n; window.result = n;',
  "lazy.js": 'import { n } from "./shared.js"; import "./_lazy.css"; export const value = n + 40;',
  "shared.js": "export const n = Number(1);",
  "_lazy.css": "p { color: blue }",
};

/** Runs a page whose script uses packages, checks that they cost no warning and no hash, and gives the result and the bundle. */
export async function runWithPackages(context, main, outside, { name = "main.js", ...options } = {}) {
  const site = await openSite(context, { "index.html": pageOf(name), [name]: main }, { outside, ...options });
  const result = await resultOf(site);
  expect([site.warnings, site.problems]).toEqual([[], []]);
  expect(site.requests.filter((url) => url.endsWith(".js"))).toEqual([
    expect.stringMatching(/\/asset\/[0-9a-f]{16}\.js$/),
  ]);
  return { result, code: site.pack.readText("main.js") };
}
