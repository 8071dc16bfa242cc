import { expect, test } from "vitest";
import { build, compile, project } from "../../../support/project.js";

test("a PostCSS config that cannot load does not fail a plain sheet, and --no-postcss silences it", () => {
  const dir = project({
    "postcss.config.js": "export default { plugins: { absent: {} } };",
    "web/a.css": "a { top: 0 }",
  });
  expect(build(dir, "web --refine --strict -o p.zip").stderr).toMatch(/^warning: postcss\.config\.js: .*--no-postcss/);
  expect(build(dir, "web --refine --no-postcss -o p.zip").stderr).not.toContain("warning");
});

test("the summary says when a PostCSS config ran, also from the cache and for an imported sheet", () => {
  const files = {
    "postcss.config.js": "export default {};",
    "web/m.js": 'import "./_a.css";',
    "web/_a.css": "a { top: 0 }",
  };
  const dir = project(files, ["postcss"]);
  expect(build(dir, "web --refine -o p.zip").stderr).toContain("PostCSS ran with postcss.config.js");
  expect(JSON.parse(build(dir, "web --refine --json -o q.zip").stdout).postcss).toEqual(["postcss.config.js"]);
  expect(build(dir, "web --refine --no-postcss -o p.zip").stderr).not.toContain("PostCSS");
});

test.for([
  [{ "a.css": '/* x */\n@import "tailwindcss";' }, /web\/a\.css:2:.*npm install -D tailwindcss/],
  [{ "a.css": "a {\n  @apply p-4;\n}" }, /web\/a\.css:2:.*needs Tailwind/],
])("without Tailwind, a sheet that needs it is an error: %j", async ([files, message]) => {
  await expect(compile(files)).rejects.toThrow(message);
});
