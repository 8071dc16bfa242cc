import { expect, test } from "vitest";
import { MemoryFS } from "zassets";

test("MemoryFS adds and deletes, and keeps its own copy", () => {
  const bytes = Buffer.from("one");
  const fs = new MemoryFS().add("/a", bytes).add("b", "two");
  bytes.fill(0);
  expect([fs.delete("./b"), fs.delete("b"), fs.list(), fs.readText("a")]).toEqual([true, false, ["a"], "one"]);
});
