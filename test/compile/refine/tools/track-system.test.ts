import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { build, packIn, project, write } from "../../../support/project.js";
import { appends } from "../../../support/sheets.js";
import { settled } from "../../../support/watching.js";

test("PostCSS is cached until a variable that it read changes, and never if it starts a program", async () => {
  const counting = (value) => `console.error("ran"); module.exports = { plugins: [${appends(value)}] };`;
  const dir = project({ "web/a.css": "a { top: 0 }", "postcss.config.cjs": counting("process.env.TOP") }, ["postcss"]);
  mkdirSync(join(dir, "node_modules/.cache"));
  const runs = (TOP) => build(dir, "web --refine -o p.zip", { env: { TOP } }).stderr.includes("ran\n");
  await settled(dir);
  expect([runs("1px"), runs("1px"), runs("2px"), packIn(dir).readText("a.css")]).toEqual([
    true,
    false,
    true,
    "a{top:0}b{top:2px}\n",
  ]);
  write(dir, { "postcss.config.cjs": counting('require("child_process").execSync("echo 3px")') });
  await settled(dir);
  expect([runs("1px"), runs("1px")]).toEqual([true, true]);
});
