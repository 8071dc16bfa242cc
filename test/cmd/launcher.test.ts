import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folder, PACKAGE, read, run, write } from "../support/project.js";

const [SOURCE, CACHE] = ["cli/start.js", "cli/start.cache"];

/** Runs --help from a copy of the command, after `change` has had its folder and `before` has run in its process. */
function helpAfter(change, before = "") {
  const dir = folder({
    "probe.cjs": `${before}; const { script } = require("./cli.cjs");
      process.on("exit", () => console.error(script.cachedDataRejected === false ? "cached" : "compiled"));`,
  });
  for (const path of ["cli.cjs", SOURCE, CACHE]) cpSync(join(PACKAGE, "dist", path), join(dir, path));
  change(dir);
  const { status, stdout, stderr } = run(process.execPath, ["probe.cjs", "--help"], dir);
  expect([status, stdout]).toEqual([0, expect.stringContaining("Usage: zassets")]);
  return { help: stdout, code: stderr.trim() };
}

test("the command starts from its code cache, but not under another Node", () => {
  expect(helpAfter(() => {}).code).toBe("cached");
  expect(helpAfter(() => {}, 'Object.defineProperty(process, "version", { value: "v20.19.99" })').code).toBe(
    "compiled",
  );
});

test.for([
  ["missing", (dir) => rmSync(join(dir, CACHE))],
  ["empty", (dir) => write(dir, { [CACHE]: "" })],
  ["cut", (dir) => write(dir, { [CACHE]: read(dir, CACHE).subarray(0, 50_000) })],
  ["overwritten in part", (dir) => write(dir, { [CACHE]: read(dir, CACHE).fill(0xff, 50_000, 60_000) })],
])("a code cache that is %s is not used", ([, change]) => {
  expect(helpAfter(change).code).toBe("compiled");
});

test("a patch to the command takes effect, even one that keeps its length", () => {
  const patch = (dir) => write(dir, { [SOURCE]: String(read(dir, SOURCE)).replace("Examples:", "EXAMPLES:") });
  expect(helpAfter(patch).help).toContain("EXAMPLES:");
});
