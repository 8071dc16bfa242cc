import { expect, test } from "vitest";
import { compile } from "../../../support/project.js";

test("Sass compiles, partials are never emitted, and --include is on the load path", async () => {
  const files = { "a.SCSS": '@use "p"; @use "far";', "_p.scss": "p { color: red }", "b.sass": "b\n  margin: 0px\n" };
  const { pack } = await compile(files, { outside: { "lib/_far.scss": "f { top: 0 }" }, include: "lib", ignore: [] });
  expect(pack.list().map((path) => [path, pack.readText(path)])).toEqual([
    ["a.css", "p{color:red}f{top:0}\n"],
    ["b.css", "b{margin:0}\n"],
  ]);
});

test("a sheet that compiles only as part of another is a partial", async () => {
  const { pack } = await compile({ "main.scss": '$c: red; @import "button";', "button.scss": "b { color: $c }" });
  expect(pack.list()).toEqual(["main.css"]);
});

test("a URL that is handed to a mixin is found beside the caller", async () => {
  const { pack, warnings } = await compile({
    "a.scss": '@use "parts/c";',
    "parts/_c.scss": '@use "../lib/m"; a { @include m.bg("./a.svg") }',
    "lib/_m.scss": "@mixin bg($u) { background: url($u) }",
    "parts/a.svg": "<svg/>",
  });
  expect([pack.readText("a.css"), warnings]).toEqual(["a{background:url(parts/a.svg)}\n", []]);
});

test("the map of a script's Sass leads to the partial", async () => {
  const { pack } = await compile(
    { "m.js": 'import "./_a.scss";', "_a.scss": '@use "b";', "_b.scss": "\n\nb { top: 0 }" },
    { sourcemap: true },
  );
  expect(JSON.parse(pack.readText("m.css.map"))).toMatchObject({
    sources: ["_b.scss"],
    mappings: expect.stringMatching(/^AAEA/),
  });
});
