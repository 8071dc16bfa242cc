import { expect, test } from "vitest";
import { compile, generateIn, packed, project, read, write } from "../../../support/project.js";
import { TAILWIND } from "../../../support/sheets.js";
import { settled, soon, watching } from "../../../support/watching.js";

test.for([
  ["linked", { "app.css": '@import "tailwindcss";' }],
  ["imported by a script", { "app.ts": 'import "./_tw.css";', "_tw.css": '@import "tailwindcss";' }],
  ["after Sass", { "app.scss": '@use "sass:math"; @use "tailwindcss"; .b { top: math.div(2px, 2) }' }],
  [
    "with a part that only it can compile",
    { "app.css": '@import "tailwindcss"; @import "./part.css";', "part.css": ".btn { @apply p-4; }" },
  ],
])("Tailwind 4, %s", async ([name, files]) => {
  const packages = name === "after Sass" ? [...TAILWIND, "tailwindcss"] : TAILWIND;
  const { pack, warnings } = await compile({ "index.html": '<p class="underline">a</p>', ...files }, { packages });
  expect([pack.readText("app.css"), warnings]).toEqual([expect.stringContaining(".underline{"), []]);
  expect(pack.readText("app.css")).not.toMatch(/@apply|@import|@tailwind|\.italic/);
});

test("a class in a new template outside the inputs is in the next cached build, and a removed one is not", async () => {
  const dir = project({ "web/app.css": '@import "tailwindcss";', "views/a.ejs": '<p class="underline">' }, TAILWIND);
  await settled(dir);
  await generateIn(dir, { output: "dist" });
  write(dir, { "views/deep/b.ejs": '<p class="italic">', "views/a.ejs": "" });
  await generateIn(dir, { output: "dist" });
  expect(String(read(dir, "dist/app.css")).match(/\.(?:italic|underline)\{/g)).toEqual([".italic{"]);
});

test("a class in a new template is in the next watched build", async () => {
  const dir = project({ "web/app.css": '@import "tailwindcss";', "views/a.ejs": "" }, TAILWIND);
  const { live } = await watching(dir, { refine: true });
  write(dir, { "views/b.ejs": '<p class="italic">' });
  await soon(() => live.readText("app.css")).toContain(".italic{");
});

test("Tailwind 3, with autoprefixer, through a PostCSS config", async () => {
  const dir = project(
    {
      "postcss.config.js":
        "export default { plugins: { tailwindcss: {}, autoprefixer: { overrideBrowserslist: ['safari 12'] } } };",
      "tailwind.config.js": "export default { content: ['./views/**/*.ejs'] };",
      "web/app.css": '@import "./parts/_b.css"; @tailwind utilities;',
      "web/parts/_b.css": ".b { @apply select-none; background: url(i.gif) }",
      "web/parts/i.gif": "",
      "views/a.ejs": "underline",
    },
    ["postcss", "autoprefixer", "tailwindcss=tailwindcss3"],
  );
  expect((await packed(dir, { strict: true })).readText("app.css")).toMatch(
    /-webkit-user-select:none.*url\(parts\/i\.gif\).*\.underline\{/s,
  );
  write(dir, { "views/b.ejs": "italic" });
  expect((await packed(dir, { strict: true })).readText("app.css")).toContain(".italic{");
});
