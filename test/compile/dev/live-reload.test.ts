import { getRequestListener } from "@hono/node-server";
import express from "express";
import { expect, test } from "vitest";
import { fileServer } from "zassets";
import { liveReload } from "zassets/dev";
import { openPage, styleOf } from "../../support/browser.js";
import { get, listen } from "../../support/http.js";
import { CLI, folder, start, write } from "../../support/project.js";
import { soon, watching } from "../../support/watching.js";

const SITE = {
  "web/index.html": '<!doctype html><link rel="stylesheet" href="app.css"><p>one</p>',
  "web/app.scss": '@use "../theme/colours"; p { color: colours.$ink }',
  "theme/_colours.scss": "$ink: rgb(1, 1, 1);",
};
const serve = (dir) => start(process.execPath, [CLI, "serve", "web", "--refine", "--watch", "--port", "0"], dir).url();

async function ownServer(dir, listenerOf) {
  const { live } = await watching(dir, { refine: true });
  return listen(listenerOf(fileServer(live)));
}

const SERVERS = {
  "serve --watch": serve,
  Express: (dir) => ownServer(dir, (files) => express().use(liveReload).use(files)),
  "a Fetch handler": (dir) =>
    ownServer(dir, (files) =>
      getRequestListener((request) => liveReload.fetch(request, files.fetch), { overrideGlobalObjects: false }),
    ),
};

test.for(Object.keys(SERVERS))(
  "with %s, CSS is swapped, an error shows and clears, and other changes reload",
  async (name, context) => {
    const dir = folder(SITE);
    const origin = await SERVERS[name](dir);
    const { page } = await openPage(context, origin);
    const overlay = () => page.evaluate(() => document.querySelector("#zassets-error")?.textContent);
    await page.evaluate("window.isSamePage = true");

    write(dir, { "theme/_colours.scss": "$ink: rgb(2, 2, 2);" });
    await soon(() => styleOf(page, "p", "color")).toBe("rgb(2, 2, 2)");
    write(dir, { "theme/_colours.scss": '@error "<b>wrong</b>";' });
    await soon(overlay).toMatch(/theme\/_colours\.scss:1:1: "<b>wrong<\/b>"/);
    write(dir, { "theme/_colours.scss": "$ink: rgb(3, 3, 3);" });
    await soon(async () => [await overlay(), await styleOf(page, "p", "color")]).toEqual([undefined, "rgb(3, 3, 3)"]);
    expect(await page.evaluate("window.isSamePage")).toBe(true);

    write(dir, { "web/new/folder/a.txt": "new", "web/index.html": "<!doctype html><p>two</p>" });
    await page.waitForSelector("text=two");
    await soon(async () => (await get(origin, "/new/folder/a.txt")).text).toBe("new");
  },
);

test("serve --watch shows an error that is there from the start, and then the site", async (context) => {
  const dir = folder({ ...SITE, "theme/_colours.scss": "" });
  const { page } = await openPage(context, await serve(dir));
  await page.waitForSelector("text=Undefined variable");
  write(dir, SITE);
  await page.waitForSelector("p:text('one')");
  expect(await page.locator("#zassets-error").count()).toBe(0);
});
