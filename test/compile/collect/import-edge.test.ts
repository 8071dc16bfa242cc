// Every way for bytes to enter a pack obeys the project's edge and the rule on dot-names.

import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import {
  build,
  folder,
  generateIn,
  installed,
  packIn,
  project,
  textsOf,
  under,
  zassets,
} from "../../support/project.js";

const SECRET = "TOKEN=hunter2hunter2";
const everything = (pack) => Object.values(textsOf(pack)).join("\n");

/** A project in `app`, with other files around it. */
function inside(around, files, packages = []) {
  const dir = join(folder({ ...around, ...under("app", { "package.json": "{}", ...files }) }), "app");
  mkdirSync(join(dir, "node_modules/@tailwindcss"), { recursive: true });
  for (const name of packages) symlinkSync(installed(name), join(dir, "node_modules", name));
  return dir;
}

const INLINES = `const fs = require("fs"); module.exports = { plugins: [{ postcssPlugin: "inline", Declaration(each) {
  each.value = each.value.replace(/inline\\((.*)\\)/, (_, path) => "url(data:;base64," + fs.readFileSync("web/" + path, "base64") + ")") } }] };`;

const WAYS = [
  [
    "a PostCSS plugin that rewrites what it reads",
    "txt",
    (path) => ({
      "web/a.css": `a { top: inline(${path}) }`,
      "postcss.config.cjs": INLINES.replace('"base64")', '"hex")'),
    }),
    ["postcss"],
  ],
  ["?raw", "txt", (path) => ({ "web/a.js": `import text from "${path}?raw"; alert(text);` })],
  ["a lazy ?raw", "txt", (path) => ({ "web/a.js": `export const text = import("${path}?raw");` })],
  ["JSON", "json", (path) => ({ "web/a.js": `import all from "${path}"; alert(all);` })],
  ["require", "json", (path) => ({ "web/a.js": `export const all = require("${path}");` })],
  [
    "an imported sheet's @import",
    "txt",
    (path) => ({ "web/a.js": 'import "./_a.css";', "web/_a.css": `@import "${path}";` }),
  ],
  ["Less's inline import", "txt", (path) => ({ "web/a.less": `@import (inline) "${path}";` }), ["less"]],
  [
    "Less's data-uri",
    "txt",
    (path) => ({ "web/a.less": `a { top: data-uri("text/plain;base64", "${path}") }` }),
    ["less"],
  ],
  [
    "a PostCSS plugin",
    "txt",
    (path) => ({ "web/a.css": `a { top: inline(${path}) }`, "postcss.config.cjs": INLINES }),
    ["postcss"],
  ],
];

test.for(
  WAYS.flatMap((way) =>
    ["../.secret", "../.private/secret", "../../secret"].map((stem) => [way[0], stem, ...way.slice(1)]),
  ),
)("%s does not bring in %s", async ([, stem, extension, filesFor, packages]) => {
  const path = `${stem}.${extension}`;
  const dir = inside(
    { [join("app/web", path)]: extension === "json" ? JSON.stringify([SECRET]) : SECRET },
    filesFor(path),
    packages,
  );
  await expect(generateIn(dir)).rejects.toThrow(/secret\.\w+ would go into the pack/);
});

test.for([
  [{ "web/a.js": 'import "../.keys.js";', ".keys.js": "alert(1)" }],
  [{ "web/a.scss": '@use "../.keys.scss" as keys;', ".keys.scss": "a { top: 0 }" }],
  [
    { "web/a.css": '@import "../.keys.css"; @tailwind utilities;', ".keys.css": "a { top: 0 }" },
    ["@tailwindcss/postcss"],
  ],
])("code with a dot-name stays out too: %j", async ([files, packages]) => {
  await expect(generateIn(inside({}, files, packages))).rejects.toThrow(/\.keys\.\w+ would go/);
});

test("code from outside is a warning, which --include ends", () => {
  const dir = inside({ "lib/x.js": "alert(1)" }, { "web/a.js": 'import "../../lib/x.js";' });
  expect(zassets(dir, "web --refine --strict -o p.zip").stderr).toMatch(
    /^error: .*lib\/x\.js goes into the pack.*--include/,
  );
  expect(build(dir, "web --refine --strict --include ../lib -o p.zip").stderr).not.toContain("warning");
});

test.for([
  ["a workspace", { "package.json": '{ "workspaces": ["app"] }' }, ""],
  ["a repository", { ".git/HEAD": "" }, ""],
  ["an included folder", {}, " --include .."],
])("data may come from %s", ([, marks, flags]) => {
  const dir = inside(
    { ...marks, "notes.md": "Public notes" },
    { "web/a.js": 'import text from "../../notes.md?raw"; alert(text);' },
  );
  build(dir, `web --refine --strict -o p.zip${flags}`);
  expect(everything(packIn(dir))).toContain("Public notes");
});

test.for([
  [
    "unused members of JSON",
    {
      "web/a.js": 'import { name } from "../config.json"; alert(name);',
      "config.json": JSON.stringify({ name: "site", key: SECRET }),
    },
  ],
  [
    "a source that an earlier map names",
    {
      "web/a.js": 'import "../lib/b.js";',
      "lib/b.js": 'alert("site");\n//# sourceMappingURL=b.js.map\n',
      "lib/b.js.map": JSON.stringify({ version: 3, sources: ["../.env"], names: [], mappings: "AAAA" }),
      ".env": SECRET,
    },
  ],
])("a source map lacks %s", ([, files]) => {
  const dir = project(files);
  build(dir, "web --refine --sourcemap -o p.zip");
  expect(everything(packIn(dir))).toContain('"site"');
  expect(everything(packIn(dir))).not.toContain(SECRET);
});
