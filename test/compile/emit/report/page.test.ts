import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { BOOTSTRAP_PACKAGES, BOOTSTRAP_SITE } from "../../../support/bootstrap-site.js";
import { openPage } from "../../../support/browser.js";
import { build, project, read, under } from "../../../support/project.js";

test("the report says which packages make up a bundle", () => {
  const dir = project({ "web/a.ts": 'import { h } from "preact"; console.log(h("p"));' }, ["preact"]);
  build(dir, "web --refine -o p.zip --report r.html");
  expect(String(read(dir, "r.html"))).toMatch(
    /<td>a\.js<\/td><td>preact<\/td>.*\n.*<td>a\.js<\/td><td>your own code<\/td>/,
  );
});

test("--report is one page with a treemap, the sizes and the warnings, in which names stay text", async (context) => {
  const name = `<img src=x onerror="alert('&')">.css`;
  const dir = project(
    under("web", { ...BOOTSTRAP_SITE, [name]: `a { b: url(gone.png); c: "${"x".repeat(60_000)}" }` }),
    BOOTSTRAP_PACKAGES,
  );
  build(dir, "web -r -o site.zip --report web/report.html");
  const { page, problems, requests } = await openPage(context, pathToFileURL(join(dir, "web/report.html")).href);
  if (process.env.SCREENSHOTS)
    await page.screenshot({
      path: join(process.env.SCREENSHOTS, "report.png"),
      fullPage: true,
      clip: { x: 0, y: 0, width: 1100, height: 1200 },
    });

  const rows = await page.$$eval("table:not(#packages) tbody tr", (all) =>
    all.map((row) => [...row.cells].map((cell) => cell.textContent)),
  );
  const [, , after, gzip, brotli] = rows.find(([path]) => path === "app.css").map(Number.parseFloat);
  expect([rows.length, after > gzip, gzip > brotli]).toEqual([
    JSON.parse(build(dir, "ls site.zip --json").stdout).files.length,
    true,
    true,
  ]);
  const area = (path) => page.$eval(`.map [title^="${path}:"]`, (tile) => tile.offsetWidth * tile.offsetHeight);
  expect((await area("app.css")) / (await area("app.js"))).toBeCloseTo(
    after / Number.parseFloat(rows.find(([path]) => path === "app.js")[2]),
    1,
  );
  expect([
    rows.some(([path]) => path === name),
    await page.textContent("li"),
    await page.locator("img").count(),
  ]).toEqual([true, expect.stringContaining(name), 0]);
  expect([problems, requests.length]).toEqual([[], 1]);
});
