import { expect, test } from "vitest";
import { ADAPTERS } from "../../support/http.js";
import { compile } from "../../support/project.js";
import { registered } from "../../support/public.js";

const CLEAN = {
  "index.html":
    '<!doctype html>\n<link rel="stylesheet" href="a.css">\n<pre>é\n 日</pre>\n<script type="module" src="m.ts"></script>',
  "a.css": 'a {\n  content: "é";\n  b: url(i.svg);\n}\n',
  "b.scss": '@use "p";\n/*! two\n lines */',
  "_p.scss": 'p {\n  content: "é";\n}\n',
  "c.js": "var c = `é\n日`;\n",
  "m.ts": 'import { n } from "./n";\nimport d from "./_d.json";\nconsole.log(n, d);\n',
  "n.ts": "export const n = `é\n`;\n",
  "_d.json": '{\n"é": 1 }',
  "i.svg": '<svg xmlns="http://www.w3.org/2000/svg">\n<text>é\n</text>\n</svg>',
};
const contents = ({ pack, warnings }) => [warnings, pack.list().map((path) => [path, pack.read(path).toString()])];
const WAYS = {
  "a byte-order mark": (text) => `\ufeff${text}`,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "UTF-16LE": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "UTF-16 without a mark": (text) => Buffer.from(text, "utf16le"),
};
const saved = (way) => Object.fromEntries(Object.entries(CLEAN).map(([path, text]) => [path, WAYS[way](text)]));

test.for(Object.keys(WAYS))("with %s, refining gives the same as the clean files", async (way) => {
  expect(contents(await compile(saved(way)))).toEqual(contents(await compile(CLEAN)));
});

test.for(Object.keys(WAYS))("with %s, linking alone finds the references and keeps the files", async (way) => {
  const { pack } = await compile(saved(way), { refine: false, public: true });
  const names = registered(pack);
  const page = await (await ADAPTERS.fetch(names.site("site")))("/");
  expect(page.text).toMatch(new RegExp(`href="${names.name("site", "a.css")}">\\s+<pre>é`));
  expect(names.readText(names.name("site", "a.css"))).toContain(`url(${names.name("site", "i.svg").slice(7)})`);
  expect(pack.read("a.css")).toEqual(Buffer.from(saved(way)["a.css"]));
});

test.for(["a.scss", "a.ts"])("%s in an unknown encoding cannot be compiled, and says so", async (path) => {
  await expect(compile({ [path]: Buffer.from("\n// caf\xe9", "latin1") })).rejects.toThrow(
    `web/${path}:2: the file is not UTF-8`,
  );
});
