import { join } from "node:path";
import { expect, test } from "vitest";
import { Store } from "zassets";
import { build, filesIn, folder, packIn, zassets } from "../../support/project.js";

test("a config's pack does not take in another's output for an input whose name begins alike", () => {
  const packs = {
    first: { inputs: ["web"], output: "dist" },
    second: { inputs: [".", "dist-src"], output: "all.zip" },
  };
  const dir = folder({ "web/a.txt": "a", "dist-src/b.txt": "b", "zassets.config.json": JSON.stringify({ packs }) });
  build(dir, []);
  expect(packIn(dir, "all.zip").list()).toEqual(["b.txt", "dist-src/b.txt", "web/a.txt", "zassets.config.json"]);
});

const PACKS = {
  packs: {
    site: { inputs: ["web"], output: "web/site.zip", refine: true },
    icons: { inputs: "icons", output: "web/icons.zip" },
  },
};
const FILES = { "web/a.css": "a { top: 0 }", "icons/i.svg": "<svg/>" };

test.for([
  [
    "zassets.config.ts",
    `import { defineConfig } from "zassets/compile"; const name: string = "é"; export default defineConfig(${JSON.stringify(PACKS)});`,
  ],
  ["zassets.config.js", `module.exports = ${JSON.stringify(PACKS)}; require("node:path");`],
  ["zassets.config.mjs", Buffer.from(`\ufeffexport default\r\n${JSON.stringify(PACKS)}`, "utf16le")],
  ["zassets.config.json", `\ufeff${JSON.stringify(PACKS, undefined, 2).replaceAll("\n", "\r\n")}`],
])("%s builds its packs, and none takes in another", ([name, text]) => {
  const dir = folder({ ...FILES, [name]: text });
  build(dir, []);
  const summaries = JSON.parse(build(dir, "--json").stdout);
  expect(summaries).toMatchObject([
    { name: "site", files: 1, changed: false },
    { name: "icons", output: "web/icons.zip" },
  ]);
  expect(Store.fromArchive(join(dir, "web/site.zip")).list()).toEqual(["a.css"]);
});

test("--config takes paths from its own folder, --only chooses, and flags overrule", () => {
  const dir = folder({ "app/icons/i.svg": "<svg/>", "app/my.json": JSON.stringify(PACKS) });
  expect(build(dir, "--config app/my.json --only icons --sum md5 --quiet")).toMatchObject({ stdout: "", stderr: "" });
  expect([filesIn(join(dir, "app/web")), Store.fromArchive(join(dir, "app/web/icons.zip")).list()]).toEqual([
    ["icons.zip"],
    ["i.svg", "sum.md5"],
  ]);
});

test.for([
  ['{"pack":{}}', [], 2, /zassets\.config\.json: unknown option "pack"\. Did you mean packs\?/],
  ['{"inputs":"web"}', [], 2, /"inputs" is an option of a pack, not of the config\. Export/],
  ['{"packs":{"a":{"refien":true}}}', [], 2, /in the pack "a": unknown option "refien"\. Did you mean refine\?/],
  ['{"packs":{"a":{"refine":"yes"}}}', [], 2, /"refine" is "yes"\. Give a boolean/],
  ['{"packs":\n{"a" 1}}', [], 1, /zassets\.config\.json:2:6: /],
  [JSON.stringify(PACKS), ["--only", "icon"], 2, /no pack "icon"\. Did you mean icons\?/],
  [JSON.stringify(PACKS), ["-o", "x.zip"], 2, /two packs would write x\.zip/],
])("%s %s is refused", ([text, args, status, message]) => {
  expect(zassets(folder({ ...FILES, "zassets.config.json": text }), args)).toMatchObject({
    status,
    stderr: expect.stringMatching(message),
  });
});
