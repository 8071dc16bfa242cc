import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openPage, styleOf } from "../support/browser.js";
import { adoptedApp } from "../support/generated-app.js";
import { freePort, get, whenUp } from "../support/http.js";
import { build, folder, start, startDev, write } from "../support/project.js";
import { soon } from "../support/watching.js";

test.for(["pug", "ejs"])("express-generator's app with %s adopts zassets in three lines", async (engine, context) => {
  const dir = adoptedApp(engine);
  build(dir, "--strict");
  for (const name of ["public", "views"]) rmSync(join(dir, name), { recursive: true });
  const port = await freePort();
  start(process.execPath, ["bin/www"], dir, { env: { PORT: port, ZASSETS_UNPACK_DIR: folder() } });
  const origin = await whenUp(port);
  const { page, problems, requests } = await openPage(context, origin);
  expect([await styleOf(page, "body", "padding-top"), problems]).toEqual(["50px", []]);
  expect((await fetch(requests[1])).headers.get("cache-control")).toContain("immutable");
  const missing = await get(origin, `/index.${engine}`);
  expect([missing.status, missing.text]).toEqual([404, expect.stringContaining("Not Found")]);
});

test("under zassets dev, it follows its sheet and its views", async (context) => {
  const [dir, port] = [adoptedApp("pug"), await freePort()];
  startDev(dir, "bin/www", port);
  const { page } = await openPage(context, await whenUp(port));
  write(dir, { "public/stylesheets/style.css": "body { padding: 7px }" });
  await soon(() => styleOf(page, "body", "padding-top")).toBe("7px");
  write(dir, { "views/index.pug": "extends layout\nblock content\n  h1 Edited" });
  await soon(() => page.textContent("h1")).toBe("Edited");
});
