import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { pkg } from "../../../support/packages.js";
import { compile, installed, packed, project, run } from "../../../support/project.js";

test.for([
  ['@use "kit";', pkg("kit", { sass: "scss/main.scss" }, { "scss/main.scss": "a { top: 0 }" })],
  ['@use "kit/theme";', pkg("kit", { exports: { "./theme": { sass: "./s/t.scss" } } }, { "s/t.scss": "a { top: 0 }" })],
  ['@import "node_modules/kit/y";', pkg("kit", {}, { "_y.scss": "a { top: 0 }" })],
  [
    '@use "@/y";',
    { "tsconfig.json": '{ "compilerOptions": { "paths": { "@/*": ["./lib/*"] } } }', "lib/_y.scss": "a { top: 0 }" },
  ],
])("%s is found", async ([source, outside]) => {
  expect((await compile({ "a.scss": source }, { outside })).pack.readText("a.css")).toBe("a{top:0}\n");
});

test("under pnpm, a package finds its own dependency", async () => {
  const home = "node_modules/.pnpm/kit@1/node_modules";
  const dir = project({
    "web/a.scss": '@use "kit";',
    [`${home}/kit/_index.scss`]: '@use "tokens";',
    [`${home}/tokens/_index.scss`]: "a { top: 0 }",
    "node_modules/tokens/_index.scss": "a { top: 9px }",
  });
  symlinkSync(join(dir, home, "kit"), join(dir, "node_modules/kit"));
  expect((await packed(dir, { strict: true })).readText("a.css")).toBe("a{top:0}\n");
});

// Vite's resolver knows no such files, so Sass itself is the oracle.
test("Sass's import-only files are found by a path into node_modules", async () => {
  const dir = project({
    "web/a.scss": '@import "node_modules/kit/a"; p { color: $kit-c }',
    "node_modules/kit/_a.import.scss": '@forward "a" as kit-*;',
    "node_modules/kit/_a.scss": "$c: #010203;",
  });
  const sass = run(process.execPath, [installed("sass/sass.js"), "-I.", "-scompressed", "web/a.scss"], dir);
  expect((await packed(dir)).readText("a.css").trim()).toBe(sass.stdout.trim());
});
