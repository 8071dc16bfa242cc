import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { filesIn, ROOT } from "../support/project.js";

test("each test file that is not kept apart has the path of a source file", () => {
  const tests = readdirSync(join(ROOT, "test"))
    .filter((top) => !["e2e", "runtimes", "fuzz", "support", "fixtures"].includes(top))
    .flatMap((top) => filesIn(join(ROOT, "test", top)).map((path) => `${top}/${path}`));
  const hasSource = (path) =>
    [".ts", ".cjs"].some((ending) => existsSync(join(ROOT, path.replace(".test.ts", ending))));
  // The format tests open what each release made.
  const strays = tests.filter((path) => !hasSource(path) && !path.startsWith("src/pack/format-v"));
  expect([tests.length > 100, strays]).toEqual([true, []]);
});
