import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { BOOTSTRAP_PACKAGES, BOOTSTRAP_SITE } from "../support/bootstrap-site.js";
import { openSite, styleOf } from "../support/browser.js";
import { installed, packed, project, ROOT } from "../support/project.js";

test("a page built on Bootstrap, Font Awesome and KaTeX works from a pack", async (context) => {
  const { page, problems, requests, warnings } = await openSite(context, BOOTSTRAP_SITE, {
    packages: BOOTSTRAP_PACKAGES,
  });
  await page.waitForSelector(".tooltip");
  const fonts = await page.evaluate(async () =>
    [...(await document.fonts.ready)].filter((font) => font.status === "loaded").map((font) => font.family),
  );
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, "packages.png") });

  expect(await styleOf(page, "#button", "background-color")).toBe("rgb(122, 31, 162)");
  expect(fonts).toEqual(expect.arrayContaining(["KaTeX_Main", "KaTeX_Math", expect.stringContaining("Font Awesome")]));
  const fetched = requests.slice(1).filter((url) => !url.endsWith("favicon.ico"));
  expect(fetched.filter((url) => url.endsWith(".woff2")).length).toBeGreaterThanOrEqual(3);
  for (const url of fetched) expect(url).toMatch(/\/asset\/[0-9a-f]{16}\.(css|js|woff2)$/);
  expect(problems).toEqual([]);
  expect(warnings).toEqual([]);
});

test("sass and sass-embedded are one version, and give the same bytes", async () => {
  const { dependencies, optionalDependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  expect(optionalDependencies["sass-embedded"]).toBe(dependencies.sass);
  const results = [];
  for (const sass of [await import("sass"), await import("sass-embedded")]) {
    const options = { loadPaths: [installed("")], logger: sass.Logger.silent, sourceMap: true };
    const { css, sourceMap } = await sass.compileStringAsync(BOOTSTRAP_SITE["app.scss"], options);
    results.push([css, sourceMap.mappings]);
  }
  expect(results[0][0].length).toBeGreaterThan(300_000);
  expect(results[1]).toEqual(results[0]);
});

test("three's sources and one entry are one script, with no warning", async () => {
  const dir = project({ "web/main.js": 'import * as THREE from "./_three/Three.js"; window.THREE = THREE;' });
  cpSync(installed("three/src"), join(dir, "web/_three"), { recursive: true });
  const pack = await packed(dir, { strict: true, cache: false });
  expect(pack.list()).toEqual(["main.js"]);
});
