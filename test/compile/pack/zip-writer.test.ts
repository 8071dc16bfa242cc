import { join } from "node:path";
import { expect, test } from "vitest";
import { MemoryFS, Store } from "zassets";
import { generate } from "zassets/compile";
import { folder, needs, run } from "../../support/project.js";

test("a pack of 70,000 entries round-trips, and unzip accepts it", async (context) => {
  const paths = Array.from({ length: 70_000 }, (_, index) => `d${index % 100}/f${index}.txt`).sort();
  const output = join(folder(), "many.zip");
  await generate({
    inputs: new MemoryFS(paths.map((path) => [path, path])),
    output,
    sum: "xxh64",
    cache: false,
    brotli: false,
  });
  const store = Store.fromArchive(output);
  expect(store.list()).toEqual([...paths, "sum.xxh64"]);
  expect(paths.filter((path) => store.readText(path) !== path)).toEqual([]);
  expect(run(needs(context, "unzip"), ["-tq", output]).status).toBe(0);
});
