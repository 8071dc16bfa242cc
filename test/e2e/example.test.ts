import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openPage, styleOf } from "../support/browser.js";
import { checkExample, copyOfExample, exampleSite } from "../support/example.js";
import { build, folder, installed, read, start, startDev, write } from "../support/project.js";
import { soon } from "../support/watching.js";

test("the example site is built as two packs and works in a browser", async (context) => {
  const dir = exampleSite();
  const manifest = read(dir, "package.json");
  build(dir, "--strict");
  expect(read(dir, "package.json")).toEqual(manifest);
  const server = start(process.execPath, ["server.js"], dir, { env: { PORT: "0" } });
  await checkExample(context, await server.url());
});

test("under zassets dev, the example follows its sources", async (context) => {
  const dir = exampleSite();
  const server = startDev(dir, "server.js");
  const { page } = await openPage(context, await server.url());
  await page.evaluate("window.isSamePage = true");
  write(dir, { "web/_theme.scss": read(dir, "web/_theme.scss").toString().replace("#1a1b3d", "#010203") });
  await soon(() => styleOf(page, "body", "background-color")).toBe("rgb(1, 2, 3)");
  expect(await page.evaluate("window.isSamePage")).toBe(true);
});

test("the example site, as one executable, serves its pages to a browser", async (context) => {
  const [dir, empty] = [exampleSite(), folder()];
  build(dir, "--only site,icons");
  build(dir, ["exe", "server.js", "--out", join(empty, "site")]);
  await checkExample(context, await start(join(empty, "site"), [], empty, { env: { PORT: "0" } }).url());
});

test("the example of a library's interface is mounted twice", async (context) => {
  const example = copyOfExample("admin");
  symlinkSync(installed("express"), join(example, "node_modules/express"));
  build(example, "--strict");
  const origin = await start(process.execPath, ["server.js"], example, { env: { PORT: "0" } }).url();
  for (const [path, title] of [
    ["/admin/jobs/2", "Jobs: 2"],
    ["/t/red/jobs/1", "Team red: 1"],
  ]) {
    const { page, problems } = await openPage(context, origin + path);
    expect([await page.textContent("h1"), problems]).toEqual([title, []]);
  }
});
