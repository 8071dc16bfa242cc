import { expect, test } from "vitest";
import { build, project } from "../../support/project.js";

test("one missing image is one line, and --json keeps every place", () => {
  const dir = project(
    Object.fromEntries(Array.from({ length: 156 }, (_, index) => [`web/p${index}.html`, "<img src=logo.png>"])),
  );
  expect(build(dir, "web --refine -o p.zip").stderr.match(/^warning.*/gm)).toEqual([
    expect.stringMatching(/logo\.png names no file.*155 more/),
  ]);
  expect(JSON.parse(build(dir, "web --refine -o p.zip --json").stdout).warnings).toHaveLength(156);
});

test("Sass's deprecations are one line", () => {
  const dir = project({ "web/a.scss": "a { top: (4px/2); color: darken(red, 9%); left: percentage(0.5) }" });
  expect(build(dir, "web --refine -o p.zip").stderr.match(/^warning.*/gm)).toEqual([
    expect.stringMatching(/Sass deprecates.*more/),
  ]);
});
