import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { openPage } from "./browser.js";
import { project, ROOT, run } from "./project.js";

/** A copy of an example, in which zassets is installed. */
export function copyOfExample(name) {
  const dir = project();
  cpSync(join(ROOT, "examples", name), dir, {
    recursive: true,
    filter: (path) => !/node_modules$|\.gen\.\w+$|hero\.png$/.test(path),
  });
  return dir;
}

/** A copy of the example site, with its picture painted. */
export function exampleSite() {
  const dir = copyOfExample("site");
  expect(run(process.execPath, ["paint.js"], dir).stderr).toBe("");
  return dir;
}

/** Checks the running example in a browser. */
export async function checkExample(context, origin) {
  const { page, problems } = await openPage(context, `${origin}/`);
  await page.waitForFunction(() =>
    [...document.querySelectorAll("[data-size-of]")].every((cell) => cell.textContent.includes("kB")),
  );
  if (process.env.SCREENSHOTS)
    await page.screenshot({ path: join(process.env.SCREENSHOTS, "example.png"), fullPage: true });
  const urls = await page.$$eval("tbody a", (links) => links.map((link) => link.textContent));
  expect(urls).toHaveLength(5);
  expect(urls[3]).toBe(urls[4]);
  const width = await page.evaluate(
    async (url) => (await createImageBitmap(await (await fetch(url)).blob())).width,
    urls[2],
  );
  expect(width).toBe(1920);

  await page.click("text=About");
  await page.waitForSelector("article");
  expect(await page.getAttribute("link[rel=stylesheet]", "href")).toBe(urls[0]);
  expect(problems).toEqual([]);
}
