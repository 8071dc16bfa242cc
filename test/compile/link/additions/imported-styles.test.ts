import { describe, expect, test } from "vitest";
import { openSite, resultOf, styleOf } from "../../../support/browser.js";
import { BLACK, BLUE, colourOf, inlineModule, MAIN_TAG, pageWith, RED } from "../../../support/pages.js";

describe("a module's CSS", () => {
  const PRELOAD = '<link rel="modulepreload" href="admin.js">';
  const MAP = '<script type="importmap">{ "imports": { "admin": "./admin.js" } }</script>';
  const FILES = {
    "admin.js": 'import "./_shared.css"; import "./_admin.css"; window.admin = 1;',
    "main.js": 'import "./_shared.css"; window.result = 1;',
    "_admin.css": "p { color: red }",
    "_shared.css": "p { top: 1px }",
  };

  test.for([
    PRELOAD,
    MAP,
    '<link rel="prefetch" as="script" href="admin.js">',
    '<link rel="prefetch" href="admin.js">',
  ])("does not apply for %s, and takes none from the script that runs", async (head, context) => {
    const site = await openSite(context, { ...FILES, "index.html": pageWith(head, MAIN_TAG) });
    expect([await colourOf(site), await styleOf(site.page, "p", "top"), site.problems]).toEqual([BLACK, "1px", []]);
  });

  test("applies once a bundle imports the preloaded module", async (context) => {
    const main = 'window.load = () => import("./admin.js");';
    const site = await openSite(context, { ...FILES, "main.js": main, "index.html": pageWith(PRELOAD, MAIN_TAG) });
    expect(await colourOf(site)).toBe(BLACK);
    await site.page.evaluate("load()");
    expect([await colourOf(site), site.problems]).toEqual([RED, []]);
  });

  test.for([
    ["an inline module, through the map", MAP, inlineModule('import "admin"; window.result = 1;')],
    ["a script, through the map", MAP, MAIN_TAG],
    ["an inline module, later", PRELOAD, inlineModule('await import("./admin.js"); window.result = 1;')],
  ])("applies where it is imported by %s", async ([, head, body], context) => {
    const main = 'import "admin"; window.result = 1;';
    const site = await openSite(context, { ...FILES, "main.js": main, "index.html": pageWith(head, body) });
    expect([await resultOf(site), await colourOf(site), site.problems]).toEqual([1, RED, []]);
  });

  test.for([false, true])("keeps what follows a source map's comment (sourcemap: %s)", async (sourcemap, context) => {
    const css = 'p { top: 1px } /*# sourceMappingURL=a.map */ p { color: blue; content: "/*# sourceMappingURL=b */" }';
    const files = { "index.html": pageWith("", MAIN_TAG), "main.js": 'import "./_a.css";', "_a.css": css };
    const site = await openSite(context, files, { sourcemap });
    expect([await colourOf(site), await styleOf(site.page, "p", "content")]).toEqual([
      BLUE,
      '"/*# sourceMappingURL=b */"',
    ]);
  });

  test.for([
    ["default-src 'nonce-abc'", false],
    ["script-src 'nonce-abc'; style-src 'nonce-def'", false],
    ["default-src &#39;nonce-abc&#39;; style-src-elem &#39;nonce-def&#39;", true],
  ])("applies, now and later, under %s", async ([policy, integrity], context) => {
    const head = `<meta http-equiv="Content-Security-Policy" content="${policy}">`;
    const files = {
      ...FILES,
      "index.html": pageWith(head, MAIN_TAG.replace("src", 'nonce="abc" src')),
      "main.js": 'import "./_shared.css"; window.load = () => import("./admin.js");',
    };
    const site = await openSite(context, files, { integrity });
    expect(await styleOf(site.page, "p", "top")).toBe("1px");
    await site.page.evaluate(() => globalThis.load());
    expect([await colourOf(site), site.problems]).toEqual([RED, []]);
  });
});
