import { utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { trimCache } from "../../../compile/cache/trim.js";
import { noise } from "../../support/images.js";
import { filesIn, folder } from "../../support/project.js";

test("past its limit the cache loses its oldest entries, and no other files", () => {
  const names = ["1", "2", "3", "4"].map((digit) => `a/${digit.repeat(32)}`);
  const dir = folder({ ...Object.fromEntries(names.map((name) => [name, noise(8192)])), "a/mine.txt": noise(99_999) });
  for (const [index, name] of names.entries()) utimesSync(join(dir, name), 1e9 + index, 1e9 + index);
  trimCache(dir, [8192], 24_000);
  expect(filesIn(dir)).toEqual([...names.slice(2), "a/mine.txt", "zassets-cache-size"]);
});
