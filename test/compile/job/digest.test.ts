import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { generate } from "zassets/compile";
import { build, folder, packed, packIn, project, read, write } from "../../support/project.js";
import { appends, TAILWIND } from "../../support/sheets.js";
import { settled } from "../../support/watching.js";

test("a digest does not vouch for a refiner that has no version", async () => {
  const dir = folder({ "web/a.txt": "" });
  for (const text of ["one", "two"]) {
    const refiners = [{ name: "mine", matches: () => true, refine: () => Buffer.from(text) }];
    await generate({ cwd: dir, inputs: "web", output: "p.zip", digest: "d.md5", refiners });
    expect(packIn(dir).readText("a.txt")).toBe(text);
  }
});

test.for([
  [
    "a new folder under a wildcard of @source",
    {
      "app/web/a.css": '@import "tailwindcss/utilities" source(none); @source "../../libs/*/src/*";',
      "libs/b/keep": "",
    },
    { "libs/b/src/a.html": "italic" },
  ],
  [
    "Git's own list of what it ignores",
    {
      "app/web/a.css": '@import "tailwindcss/utilities";',
      "app/.git/info/exclude": "views",
      "app/views/a.html": "italic",
    },
    { "app/.git/info/exclude": "" },
  ],
  [
    "a file that process.loadEnvFile reads",
    {
      "app/web/a.css": "a { top: 0 }",
      "app/.env.css": "TOP=0",
      "app/postcss.config.cjs": `process.loadEnvFile(".env.css"); module.exports = { plugins: [${appends("process.env.TOP")}] };`,
    },
    { "app/.env.css": "TOP=italic" },
  ],
])("--digest notices %s", async ([, files, change]) => {
  const dir = await settled(project({ "app/package.json": "{}", ...files }, [...TAILWIND, "postcss"]));
  const made = async () => (await packed(join(dir, "app"), { digest: "p.md5" })).readText("a.css");
  expect(await made()).not.toContain("italic");
  write(dir, change);
  expect(await made()).toContain("italic");
});

test("--digest does nothing while inputs, partials and options are the same and the output exists", () => {
  const dir = folder({ "web/a.scss": '@use "../lib/p";', "lib/_p.scss": "a { top: 0 }" });
  const rebuilds = (more = "") => {
    if (existsSync(join(dir, "p.zip"))) write(dir, { "p.zip": "untouched" });
    build(dir, `web -r -o p.zip --no-cache -m web/digest${more}`);
    return read(dir, "p.zip").toString() !== "untouched";
  };
  expect([rebuilds(), rebuilds()]).toEqual([true, false]);
  expect(read(dir, "web/digest").toString()).toMatch(/^[0-9a-f]{32}\n$/);
  write(dir, { "lib/_p.scss": "a { top: 1px }" });
  expect([rebuilds(), rebuilds(" --sum md5"), rebuilds(" --sum md5")]).toEqual([true, true, false]);
  rmSync(join(dir, "p.zip"));
  expect(rebuilds(" --sum md5")).toBe(true);
});
