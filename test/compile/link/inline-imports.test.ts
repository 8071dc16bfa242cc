import { expect, test } from "vitest";
import { openSite, styleOf } from "../../support/browser.js";
import { listen } from "../../support/http.js";

const [X, B] = ['@import "x.css";', '@import "b.css";'];

/** Each sheet, and whether Chromium follows its import of b.css. */
const SHEETS = [
  [`${X} @layer base; ${B}`, false],
  [`@layer a; ${X} @LAYER b, c; ${B}`, false],
  [`${X} @l\\61yer a; ${B}`, false],
  [`${X} @layer a {} ${B}`, false],
  [`${X} @namespace a url(b); ${B}`, false],
  [`${X} @media print {} ${B}`, false],
  [`${X} a {} ${B}`, false],
  [`${X}; ${B}`, false],
  [`${X} a; ${B}`, false],
  [`${X} "a" ${B}`, false],
  [`@layer a; @layer b, c; ${X} /* ; */ ${B}`, true],
  [`@charset "utf-8"; ${X} @charset "utf-8"; ${B}`, true],
  [`${X} @layer; ${B}`, true],
  [`${X} @unknown; ${B}`, true],
  [`${X} @unknown { a { top: 0 } } ${B}`, true],
  [`${X} a:unknown { top: 0 } ${B}`, true],
  [`${X} @import; ${B}`, true],
];

const filesOf = (sheet) => ({
  "index.html": "<!doctype html><link rel=stylesheet href=a.css><p>a</p>",
  "a.css": sheet,
  "x.css": "p { left: 1px }",
  "b.css": "p { top: 2px }",
});

test.for(SHEETS)("%s applies b.css (%s) from a pack as from its source", async ([sheet, applies], context) => {
  const files = filesOf(sheet);
  const { page, requests, names } = await openSite(context, files);
  const styles = () => Promise.all(["left", "top"].map((name) => styleOf(page, "p", name)));
  const [packed, isFetched] = [await styles(), requests.some((url) => url.endsWith(names.name("site", "b.css")))];
  const source = await listen((request, response) => {
    response.setHeader("content-type", request.url.endsWith(".css") ? "text/css" : "text/html");
    response.end(files[request.url.slice(1)]);
  });
  await page.goto(`${source}/index.html`);
  const expected = ["1px", applies ? "2px" : "auto"];
  expect([await styles(), packed, isFetched && !applies]).toEqual([expected, expected, false]);
});

test("imports that follow only @charset and @layer statements are still taken in", async (context) => {
  const { requests } = await openSite(context, filesOf(`@charset "utf-8"; @layer a, b; ${X} ${B}`));
  expect(requests.filter((url) => url.endsWith(".css"))).toHaveLength(1);
});

test("imports are inlined with their conditions where order allows, and the rest are announced", async (context) => {
  const site = await openSite(context, {
    "index.html": "<!doctype html><link rel=stylesheet href=a.css><p>a</p>",
    "a.css": '@import "open.css"; @import "lib/b.css" layer(base); @import "c.css" print; :where(p) { top: 2px }',
    "open.css": "@namespace svg url(http://www.w3.org/2000/svg); p { left: 3px }",
    "lib/b.css": "p { top: 1px; color: blue; background: url(i.svg) }",
    "lib/i.svg": '<svg xmlns="http://www.w3.org/2000/svg"/>',
    "c.css": "p { color: red }",
  });
  expect(await Promise.all(["top", "left", "color"].map((name) => styleOf(site.page, "p", name)))).toEqual([
    "2px",
    "3px",
    "rgb(0, 0, 255)",
  ]);
  expect([site.requests.filter((url) => url.endsWith(".css")).length, site.problems]).toEqual([2, []]);
  expect(await site.page.getAttribute("link[rel=preload]", "href")).toBe(site.names.name("site", "open.css"));
  expect(site.pack.readText("a.css").match(/@import/g)).toHaveLength(3);
});
