import { expect, test } from "vitest";
import { compile, packed, project, write } from "../../../support/project.js";

test("Less, linked and imported, follows an edit of a part", async () => {
  const dir = project(
    {
      "web/a.less": '@import "parts/b"; a { top: @top }',
      "web/parts/b.less": "@top: 1px; b { background: url(i.gif) }",
      "web/parts/i.gif": "",
      "web/m.js": 'import "./a.less";',
      "web/index.html": "<link rel=stylesheet href=a.less>",
    },
    ["less"],
  );
  const pack = await packed(dir, { strict: true });
  expect([pack.readText("a.css"), pack.readText("m.css")]).toEqual(
    Array(2).fill("b{background:url(parts/i.gif)}a{top:1px}\n"),
  );
  write(dir, { "web/parts/b.less": "@top: 2px;" });
  const edited = await packed(dir, { strict: true, sourcemap: true });
  expect(edited.readText("m.css")).toContain("a{top:2px}");
  expect(JSON.parse(edited.readText("a.css.map")).sources).toEqual(["a.less"]);
});

test.for([
  [
    { "a.less": "a { top: 0 }", "index.html": "\n<link rel=stylesheet href=a.less>" },
    /web\/index\.html:2:.*npm install -D less/,
  ],
  [{ "a.less": "a { top: 0 }", "a.js": '\nimport "./a.less";' }, /web\/a\.js:2:.*npm install -D less/],
])("without Less, a sheet that needs it is an error: %j", async ([files, message]) => {
  await expect(compile(files)).rejects.toThrow(message);
});
