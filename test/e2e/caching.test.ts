import { expect, test } from "vitest";
import { openPage, resultOf, styleOf } from "../support/browser.js";
import { listen } from "../support/http.js";
import { compile } from "../support/project.js";
import { registered } from "../support/public.js";

const FILES = {
  "app.scss": '@use "katex/dist/katex"; p { font-family: KaTeX_Main; color: rgb(1, 2, 3) }',
  "app.ts":
    'import "./_more.css"; import { one } from "./shared"; import("./lazy").then((lazy) => { window.result = one + lazy.two; });',
  "other.ts": 'import { one } from "./shared"; console.log(one);',
  "shared.ts": "export const one = Number(location.port > 0);",
  "lazy.ts": "export const two = 2;",
  "_more.css": "p { margin-top: 7px }",
};

test.for(["its own origin", "a second origin"])(
  "from %s, integrity passes, fonts load, and a second visit asks for no public name",
  async (where, context) => {
    const names = registered((await compile(FILES, { packages: ["katex"] })).pack);
    const asked = [];
    const assets = (req, res) => {
      asked.push(req.url);
      names.handler(req, res);
    };
    const html = () =>
      `<!doctype html><link rel="icon" href="data:,">${names.tag("site", "app.scss")}${names.tag("site", "app.ts")}<p>x</p>`;
    const origin = await listen((req, res) =>
      req.url.startsWith("/asset/") ? assets(req, res) : res.setHeader("Content-Type", "text/html").end(html()),
    );
    if (where === "a second origin") names.setPrefix(`${await listen(assets)}/cdn`);

    const opened = await openPage(context, origin);
    const { page, problems } = opened;
    const check = async () => {
      expect(await resultOf(opened)).toBe(3);
      expect([await styleOf(page, "p", "color"), await styleOf(page, "p", "margin-top")]).toEqual([
        "rgb(1, 2, 3)",
        "7px",
      ]);
      expect(
        await page.evaluate(async () => (await document.fonts.load("1em KaTeX_Main")).map((font) => font.status)),
      ).toEqual(["loaded"]);
    };
    await check();
    expect(asked.map((url) => url.split(".").at(-1)).sort()).toEqual(["css", "css", "js", "js", "js", "woff2"]);
    expect(asked.every((url) => url.startsWith(where === "a second origin" ? "/cdn/" : "/asset/"))).toBe(true);

    await page.goto(`${origin}/again`);
    await check();
    expect([asked.length, problems]).toEqual([6, []]);
  },
);
