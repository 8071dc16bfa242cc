import { describe, expect, test } from "vitest";
import { fileServer, MemoryFS } from "zassets";
import { ADAPTERS, answerTo, listen } from "../../support/http.js";
import { ASTRO_SITE } from "../../support/prebuilt-site.js";
import { SERVED_PACK, serving } from "../../support/served-pack.js";

test("for other files, clean URLs and the 404 page are off until they are asked for", async () => {
  const files = new MemoryFS(ASTRO_SITE);
  expect((await answerTo(`${await listen(fileServer(files))}/about`))[0]).toBe(404);
  const origin = await listen(fileServer(files, { cleanUrls: true, notFound: "about.html" }));
  expect([await answerTo(`${origin}/about`), await answerTo(`${origin}/x`)]).toEqual([
    [200, "no-cache", "about"],
    [404, "no-cache", "about"],
  ]);
});

describe.for(Object.keys(ADAPTERS))("through the %s adapter", (adapter) => {
  test("the single-page fallback answers routes, and never a missing file", async () => {
    const request = await serving(adapter, SERVED_PACK, { spa: true });
    for (const route of ["/users/7", "/users/ann.lee"])
      expect((await request(route, { accept: "text/html" })).text).toBe("home");
    for (const file of ["/missing.js", "/img/a.png"])
      expect((await request(file, { accept: "text/html,*/*" })).status).toBe(404);
  });

  test("a folder is redirected to its slash, never to another host", async () => {
    const mounted = await serving(adapter, SERVED_PACK, { prefix: "/site" });
    expect((await mounted("/site")).headers.location).toBe("./site/");
    expect((await mounted("/site/docs?p=2")).headers.location).toBe("./docs/?p=2");
    expect((await mounted("/sitedocs/")).status).toBe(404);
    expect((await (await serving(adapter))("//docs")).headers.location).toBe("./docs/");
  });
});
