import { expect, test } from "vitest";
import { compile } from "../../support/project.js";

test.for([
  ["app.js", ""],
  ["types.d.ts", "export declare const a:  number;"],
  ["data.json", '\ufeff{ "a":  1 }\r\n'],
  ["de.ts", '<?xml version="1.0"?><TS/>'],
  ["segment.ts", Buffer.alloc(376, Buffer.from([0x47, ...Buffer.alloc(187)]))],
  ["a.html", "<input   {{#if x}}checked{{/if}}>"],
  ["a.html", "<p>\n  <% if (a < b) { %>  x <% } %>"],
  ["a.html", "<p>\n  {% if a %}  x {% endif %}"],
  ["a.html", "<p>\n  <?php echo '  ' ?>"],
  ["a.html", "<style>p{color:red}{{ more }}</style>"],
  ["a.html", "<body><div>"],
  ["a.html", "</div></body>"],
  ["a.html", "</p><tr><td>x</td>"],
  [
    "a.html",
    "<!--[if IE]><p>x</p><![endif]--><!-- ko if: a --><!--#include file='x'--><!--app-html--><!--! licence -->",
  ],
])("%s is byte for byte the same: %j", async ([path, data]) => {
  const { pack, warnings } = await compile({ [path]: data });
  expect([pack.list(), pack.read(path), warnings]).toEqual([[path], Buffer.from(data), []]);
});

test.for([
  ["build.js", 'const { join } = require("path");\nmodule.exports = { out: join("a") };', /:1: it loads "path"/],
  ["build.mjs", '// Node\nimport path from "node:path";', /:2: it loads "node:path"/],
  ["a.js", "var user =\n {{ user | json }};", /:2: this looks like a template/],
  ["a.js", "\nvar await = 1;  alert(await);", /:2: browsers take this, but the minifier does not/],
  ["a.css", "a {}\nb { color: {{ colour }} }", /:2: .*packed unchanged/],
  ["a.html", '<p>x</p>\n<a href="x" <b>', /:2: the minifier cannot parse/],
  ["a.svg", "<svg>\n<g></svg>", /:2: the SVG cannot be parsed/],
  ...["a.css", "a.js", "a.html", "a.svg"].map((path) => [
    path,
    Buffer.from("\n/* caf\xe9 */ ", "latin1"),
    /:2: the file is not UTF-8/,
  ]),
])("%s is packed unchanged, with a warning: %j", async ([path, data, warning]) => {
  const { pack, warnings } = await compile({ [path]: data });
  expect([pack.read(path), warnings]).toEqual([Buffer.from(data), [expect.stringMatching(warning)]]);
});

test("licence comments stay, and a sheet has no byte-order mark", async () => {
  const licence = "/*! licence */";
  const { pack } = await compile({
    "a.js": `${licence} var a;`,
    "b.ts": `${licence} export const b = 1;`,
    "c.css": `${licence} a{b:c}`,
    "d.scss": `${licence} @use "e";`,
    "_e.scss": '\ufeffa { content: "é" }',
  });
  for (const path of ["a.js", "b.js", "c.css", "d.css"]) expect(pack.readText(path)).toContain(licence);
  expect(pack.read("d.css").includes("\ufeff")).toBe(false);
});

test.for([
  ["de.js", '{"a": "eins", "b": "zwei"}'],
  ["list.js", '["a", 1.0]\n'],
  ["index.html", "<!--qv q:id=0 q:key=a:--><p>a</p><!--/qv--><!-- wp:image --><!-- slot --><!-- /slot -->"],
  ["font.svg", `<svg xmlns="http://www.w3.org/2000/svg">${'<g id="&#xe9;"/>'.repeat(600)}</svg>`],
])("%s keeps what it holds, with no warning", async ([path, text]) => {
  const { pack, warnings } = await compile({ [path]: text });
  expect([pack.readText(path).replaceAll("é", "&#xe9;"), warnings]).toEqual([text, []]);
});

test("CSS, HTML and SVG are minified, and JSON is not", async () => {
  const { pack } = await compile({
    "a.css": "a {\n  color: #ff0000;\n}",
    "a.htm": "<p>\n  one   <!-- a note -->two\n</p><script>var  x = 1 + 1;</script>",
    "a.svg":
      '<?xml version="1.0"?>\n<svg xmlns="http://www.w3.org/2000/svg">\n  <!-- note -->\n  <path d="M 0 0 L 10.000 0"/>\n</svg>',
    "a.json": '{ "a":  1 }',
  });
  expect(pack.list().map((path) => pack.readText(path))).toEqual([
    "a{color:red}\n",
    "<p> one two </p><script>var x=2;</script>",
    '{ "a":  1 }',
    '<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 0h10"/></svg>',
  ]);
});
