import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { CLI, folder, PACKAGE, read, run, write } from "../support/project.js";

const [SOURCE, CACHE] = ["cli/start.js", "cli/start.cache"];

/** Runs --help from a copy of the command, after `change` has had its folder and `before` has run in its process. */
function helpAfter(change, before = "") {
  const dir = folder({
    "probe.cjs": `${before}; const { script } = require("./cli.cjs").compiled.get("start");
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

test.for([
  ["18.20.0", 1],
  ["20.18.3", 1],
  ["21.7.0", 1],
  ["22.11.0", 1],
  ["22.12.0", 0],
  ["24.0.0", 0],
])("under Node %s the command exits with %i", ([version, status]) => {
  const dir = folder({ "as.cjs": `Object.defineProperty(process.versions, "node", { value: "${version}" })` });
  const result = run(process.execPath, ["-r", "./as.cjs", CLI, "--version"], dir);
  const line = `error: zassets needs Node 20.19, or 22.12 or later, and this is ${version}. Upgrade Node.\n`;
  expect([result.status, result.stderr]).toEqual([status, status ? line : ""]);
});

test("when a piece of the command fails to load, its cause is shown", () => {
  const breaks = `const fs = require("node:fs"), read = fs.readFileSync;
    fs.readFileSync = (path, ...rest) => { if (/zip-writer.*js$/.test(path)) throw new Error("it is damaged"); return read(path, ...rest); };`;
  const dir = folder({ "breaks.cjs": breaks, "web/a.scss": "a { top: 0 }" });
  const { status, stderr } = run(process.execPath, ["-r", "./breaks.cjs", CLI, "web", "-r", "-o", "p.zip"], dir);
  expect([status, stderr]).toEqual([1, "error: it is damaged\n"]);
});
