import { expect, test } from "vitest";
import { MemoryFS } from "zassets";
import { NameIndex } from "../../../src/text/name-index.js";

const pathsOf = (count) => Array.from({ length: count }, (_, index) => `d${index}/page.html`).sort();

test("a miss among 100,000 names reads fewer than 200 of them", () => {
  let reads = 0;
  const counted = new Proxy(pathsOf(100_000), {
    get(names, key) {
      if (/^\d+$/.test(String(key))) reads++;
      return names[key];
    },
  });
  expect(new NameIndex(counted).around("d777/page.htm")).toContain("d777/page.html");
  expect(reads).toBeLessThan(200);
});

test("a miss among 20,000 files finds the near name", () => {
  const files = new MemoryFS(pathsOf(20_000).map((path) => [path, ""]));
  for (let index = 0; index < 20_000; index += 100)
    expect(() => files.open(`d${index}/page.htm`)).toThrow(`Did you mean d${index}/page.html?`);
});
