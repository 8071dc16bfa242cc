import { expect, test } from "vitest";
import { expectResult } from "../../support/pages.js";
import { compile } from "../../support/project.js";
import { page } from "../../support/small-sites.js";

test("a script beside a file of its types", (context) =>
  expectResult(context, "ran", {
    "index.html": page('<script src="skin.js"></script>'),
    "skin.js": 'window.result = "ran";',
    "skin.ts": "interface Skin { a: 1 }",
  }));

test("Sass wins over its old output, with a warning", async () => {
  const { pack, warnings } = await compile({ "a.scss": "a { top: 1px }", "a.css": "old{}" });
  expect([pack.readText("a.css"), warnings]).toEqual([
    "a{top:1px}\n",
    [expect.stringMatching(/^web\/a\.css:1: .*old output of web\/a\.scss/)],
  ]);
});
