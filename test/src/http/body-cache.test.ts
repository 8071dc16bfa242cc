import { expect, test } from "vitest";
import { setBodyCacheSize } from "zassets";

test("served bodies are kept up to a limit, and the least recently used go", async () => {
  const { bodyOf, setBodyCacheSize: resize } = await import("../../../src/http/body-cache.js");
  const reads = [];
  const [a, b, c] = ["a", "b", "c"].map((name) => ({ bytes: () => reads.push(name) && Buffer.alloc(10_000) }));
  resize(25_000);
  for (const content of [a, b, a, c, a, b]) bodyOf(content);
  expect(reads).toEqual(["a", "b", "c", "b"]);
  expect(() => setBodyCacheSize(-1)).toThrow(/number of bytes/);
});
