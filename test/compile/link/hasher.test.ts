import { expect, test } from "vitest";
import { MemoryFS } from "zassets";
import { Compiler } from "zassets/compile";

// The vectors are those of the xxHash reference implementation, with seed 0.
test.for([
  ["", "ef46db3751d8e999"],
  ["a", "d24ec4f1a98c6e5b"],
  ["abc", "44bc2cf5ad770999"],
  ["Nobody inspects the spammish repetition", "fbcea83c8a378bf1"],
])("the xxh64 of %j is %s", async ([text, hash]) => {
  const pack = await new Compiler({ sum: "xxh64", cache: false }).compile(new MemoryFS({ "v.txt": text }));
  expect(pack.readText("sum.xxh64")).toBe(`${hash} *v.txt\n`);
});
