import { expect, test } from "vitest";
import { loadTemplates, MemoryFS } from "zassets";

test("loadTemplates compiles each match, and names the one that fails", () => {
  const files = new MemoryFS({ "v/a.t": "1", "v/b.t": "{", "c.txt": "" });
  expect([...loadTemplates(files, "v/a.*", (text, path) => path + text)]).toEqual([["v/a.t", "v/a.t1"]]);
  expect(() => loadTemplates(files, "**/*.t", (text) => JSON.parse(text))).toThrow(/^v\/b\.t: /);
});
