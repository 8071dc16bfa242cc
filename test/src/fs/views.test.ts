import { expect, test } from "vitest";
import { filter, MemoryFS } from "zassets";

test("a filter cannot be passed by another spelling", () => {
  const files = filter(new MemoryFS({ "é.txt": "", "ü.txt": "" }), (path) => path !== "é.txt");
  expect(["é.txt", "ü.txt"].map((path) => files.has(path.normalize("NFD")))).toEqual([false, true]);
});
