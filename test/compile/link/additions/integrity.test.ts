import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { openPage, openSite, resultOf } from "../../../support/browser.js";
import { listen } from "../../../support/http.js";
import { colourOf, LAZY_APP, MAIN_TAG, pageWith, RED } from "../../../support/pages.js";
import { compile } from "../../../support/project.js";
import { registered } from "../../../support/public.js";

const THEMES = { "light.css": "p { color: blue }", "dark.css": "p { color: red }" };
const LINK = '<link rel="stylesheet" href="light.css">';

test.for(['link.href = "dark.css"', 'link.setAttribute("href", name + ".css")', "link.href = name.concat(end)"])(
  "a theme applies after %s",
  async (code, context) => {
    const script = `window.pick = (name, end) => new Promise((done) => {
        const link = document.querySelector("link"); link.onload = link.onerror = () => done(); ${code} });`;
    const files = { ...THEMES, "index.html": pageWith(LINK, '<script src="a.js"></script>'), "a.js": script };
    const site = await openSite(context, files, { integrity: true });
    await site.page.evaluate("pick('dark', '.css')");
    expect([await colourOf(site), site.problems]).toEqual([RED, []]);
  },
);

test("a sheet stays checked where code sets only other URLs", async (context) => {
  const body = '<script>window.go = (a, id) => { a.href = "#" + id; a.href = id + ".html" }</script>';
  const site = await openSite(context, { ...THEMES, "index.html": pageWith(LINK, body) }, { integrity: true });
  expect(await site.page.getAttribute("link", "integrity")).toMatch(/^sha384-/);
});

test.for([false, true])("what is preloaded is fetched once (cdn: %s)", async (cdn, context) => {
  const hints = [
    '<link rel="preload" as="script" href="a.js">',
    '<link rel="preload" as="style" href="light.css">',
    '<link rel="modulepreload" href="main.js">',
  ];
  const page = pageWith(hints.join("") + LINK, `<script src="a.js"></script>${MAIN_TAG}`);
  const files = { ...THEMES, "index.html": page, "a.js": "window.a = 1;", "main.js": "window.result = 2;" };
  const site = await openSite(context, files, { integrity: true, cdn });
  const asked = site.requests.filter((url) => /\.(?:js|css)$/.test(url));
  expect([await resultOf(site), asked.length, site.problems]).toEqual([2, 3, []]);
});

const MAP = '{ "imports": { "x": "./shared.js" } }';
const sha = (text) => createHash("sha256").update(text).digest("base64");
const policy = (sources) => `<meta http-equiv="Content-Security-Policy" content="script-src ${sources}">`;
test.for([
  ["alone", ""],
  ["with the page's own import map", `<script type="importmap">${MAP}</script>`],
  [
    "under a policy of hashes",
    `${policy(`'self' 'unsafe-eval' 'sha256-${sha(MAP)}'`)}<script type="importmap">${MAP}</script>`,
  ],
  ["under a nonce", policy("'nonce-abc' 'strict-dynamic' 'unsafe-eval'")],
  ["by publicTag"],
])("a changed lazy chunk or sheet is refused, %s", async ([name, head], context) => {
  const html = LAZY_APP["index.html"]
    .replace("<head>", `<head>${head}`)
    .replace('src="main', name === "under a nonce" ? 'nonce="abc" $&' : "$&");
  const { pack } = await compile({ ...LAZY_APP, "index.html": html }, { integrity: true, deltas: true });
  const names = registered(pack);
  let changed;
  const origin = await listen((req, res) => {
    if (changed.includes(req.url))
      res.writeHead(200, { "Content-Type": req.url.includes(".css") ? "text/css" : "text/javascript" }).end("/* */");
    else if (head === undefined && req.url === "/")
      res.writeHead(200, { "Content-Type": "text/html" }).end(names.tag("site", "main.js"));
    else names.site("site")(req, res);
  });
  const outcomes = [];
  for (const glob of [undefined, "chunks/lazy*.js", "chunks/*.css"]) {
    changed = (glob ? pack.glob(glob) : []).flatMap((path) => [`/${path}`, names.name("site", path)]);
    const { page, problems } = await openPage(context, origin);
    outcomes.push(await page.evaluate("load().catch(() => 'refused')"));
    if (!glob) expect(problems).toEqual([]);
  }
  expect(outcomes).toEqual([42, "refused", "refused"]);
});
