import { join } from "node:path";
import { expect, test } from "vitest";
import { generate } from "zassets/compile";
import { SmallResults } from "../../../compile/cache/small-results.js";
import { filesIn, folder, packIn, pause, write } from "../../support/project.js";

test("hundreds of small files take a few entries, and an edit that is undone finds its old result", async () => {
  const names = Array.from({ length: 300 }, (_, index) => `web/${index}.txt`);
  const dir = folder(Object.fromEntries(names.map((name) => [name, name])));
  const ran = async (files) => {
    write(dir, files);
    await pause(30);
    const paths = [];
    const refine = ({ path, bytes }) => paths.push(path) && Buffer.from(String(bytes).toUpperCase());
    const refiners = [{ name: "upper", version: "1", matches: () => true, refine }];
    await generate({ cwd: dir, inputs: "web", output: "p.zip", cacheDir: "cache", refiners });
    return [paths.length, packIn(dir).readText("7.txt").slice(0, 9)];
  };
  expect(await ran({})).toEqual([300, "WEB/7.TXT"]);
  expect(await ran({ "web/7.txt": "web/7.new" })).toEqual([1, "WEB/7.NEW"]);
  expect(await ran({ "web/7.txt": "large one".repeat(9999) })).toEqual([1, "LARGE ONE"]);
  expect(await ran({ "web/7.txt": "web/7.txt" })).toEqual([0, "WEB/7.TXT"]);
  expect(filesIn(join(dir, "cache")).length).toBeLessThan(15);
});

test("past their limit the small results lose the least recently used, and take no more", () => {
  const result = Buffer.alloc(1000);
  const small = new SmallResults(new Map(["a", "b", "c"].map((name) => [name, result])), 3500);
  expect([small.get("a"), small.toKeep()]).toEqual([result, undefined]);
  expect(small.set("d", result)).toBe(true);
  expect([...small.toKeep().keys()]).toEqual(["c", "a", "d"]);
  expect([small.set("e", result), small.set("f", result)]).toEqual([true, false]);
  expect([...small.toKeep().keys()]).toEqual(["a", "d", "e"]);
  // A result that has outgrown its place must not be answered from there.
  expect([small.set("a", Buffer.alloc(9000)), small.get("a")]).toEqual([false, undefined]);
});
