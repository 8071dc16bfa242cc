import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { isExecutable, lookupExecutables } from "zassets/wio";
import { withScripts } from "../../support/executables.js";
import { folder } from "../../support/project.js";

test("lookupExecutables finds the first of each name on PATH", (context) => {
  const [first, second] = [
    withScripts(folder({ "x-plain": "" }), { "x-a": "" }),
    withScripts(folder(), { "x-a": "", "x-b": "" }),
  ];
  vi.stubEnv("PATH", `${first}:/nowhere:${second}`);
  context.onTestFinished(() => void vi.unstubAllEnvs());
  expect(lookupExecutables("x-*")).toEqual([join(first, "x-a"), join(second, "x-b")]);
  expect([join(first, "x-a"), join(first, "x-plain"), first].map(isExecutable)).toEqual([true, false, false]);
});
