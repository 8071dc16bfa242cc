import { expect, test } from "vitest";
import { compile, packed, project, under } from "../../../support/project.js";
import { TAILWIND } from "../../../support/sheets.js";

const wide = (text) => Buffer.from(`\ufeff${text}`, "utf16le");

test("Tailwind 4 and 3 read an imported sheet that is saved as UTF-16", async () => {
  const files = { "a.css": '@import "./_b.css"; @tailwind utilities;', "_b.css": wide('b { content: "é" }') };
  expect((await compile(files, { packages: TAILWIND })).pack.readText("a.css")).toContain('b{content:"\\e9"}');

  const dir = project(under("web", files), ["postcss", "tailwindcss=tailwindcss3"]);
  expect((await packed(dir)).readText("a.css")).toContain('b{content:"\\e9"}');
});
