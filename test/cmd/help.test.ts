import { expect, test } from "vitest";
import { build, folder, ROOT } from "../support/project.js";

test("--help fits in 45 lines, and has every command", () => {
  const { stdout } = build(ROOT, "--help");
  expect(stdout.trimEnd().split("\n").length).toBeLessThanOrEqual(45);
  const commands = "dev init serve publish ls cat extract verify stuff unstuff exe wio".split(" ");
  expect(commands.filter((name) => !stdout.includes(`\n  ${name} `))).toEqual([]);
});

test("--help-all is grouped and has examples, and --version is the package's", () => {
  expect(build(folder(), "--help-all").stdout).toMatch(/Output:.*--embed.*Inputs:.*Refining:.*Examples:/s);
  expect(build(folder(), "--version").stdout).toMatch(/^\d+\.\d+\.\d+\n$/);
});
