import { expect, test } from "vitest";
import { openSite } from "../../../support/browser.js";
import { LAZY_APP } from "../../../support/pages.js";

test("a page announces its static chunks in its head, and not by path", async (context) => {
  const site = await openSite(context, LAZY_APP);
  expect(await site.page.getAttribute("head > link[rel=modulepreload]", "href")).toBe(
    site.names.name("site", site.pack.glob("chunks/shared*")[0]),
  );
  expect([
    await site.page.evaluate("load()"),
    new Set(site.requests).size,
    site.pack.readText("index.html").includes("preload"),
  ]).toEqual([42, site.requests.length, false]);
});
