import { expect, test } from "vitest";
import { compile } from "../../support/project.js";

test("an unused script that does not parse, and an old output, are warnings; a used one is an error", async () => {
  const files = { "bad.js": "function (", "app.js": "old()", "app.ts": "fresh(1 as number)" };
  const { pack, warnings } = await compile(files);
  expect([pack.readText("bad.js"), pack.readText("app.js")]).toEqual(["function (", "fresh(1);\n"]);
  expect(warnings).toEqual([
    expect.stringMatching(/^web\/app\.js:1: .*old output/),
    expect.stringMatching(/^web\/bad\.js:1: /),
  ]);
  await expect(compile({ ...files, "index.html": "<script src=bad.js></script>" })).rejects.toThrow("web/bad.js:1");
});
