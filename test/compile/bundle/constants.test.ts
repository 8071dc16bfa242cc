import { expect, test } from "vitest";
import { openSite, resultOf } from "../../support/browser.js";
import { pageOf } from "../../support/pages.js";
import { compile, zassets } from "../../support/project.js";

test("--define holds in classic scripts and pages, and refuses what is no constant", async () => {
  const { pack, dir } = await compile(
    { "a.js": "alert(NAME)", "index.html": "<script>alert(NAME)</script>" },
    { define: { NAME: '"x"' } },
  );
  expect([pack.readText("a.js"), pack.readText("index.html")]).toEqual(
    Array(2).fill(expect.stringContaining('alert("x")')),
  );
  const { status, stderr } = zassets(dir, "web --refine --define URL=https://a.example -o p.zip");
  expect([status, stderr]).toEqual([2, expect.stringContaining("quotes")]);
});

test.for(["a.js", "a.ts", "a.jsx"])("NODE_ENV is production in %s, beside import.meta too", async (path) => {
  const { pack } = await compile({ [path]: "console.log(process.env.NODE_ENV, import.meta.resolve);" });
  expect(pack.readText("a.js")).toContain('console.log("production",');
});

test("process.env is empty, and a warning names --define", async (context) => {
  const files = {
    "index.html": pageOf("main.js"),
    "main.js": "\nwindow.result = [process.env.API_URL ?? 'none']; export {};",
  };
  const site = await openSite(context, files);
  expect([await resultOf(site), site.warnings]).toEqual([
    ["none"],
    [expect.stringMatching(/^web\/main\.js:2: .*--define/)],
  ]);
  const defined = await openSite(context, files, { define: 'process.env.API_URL="/v2"', strict: true });
  expect(await resultOf(defined)).toEqual(["/v2"]);
});
