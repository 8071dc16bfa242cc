import { cpSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openPage, styleOf } from "../support/browser.js";
import { build, folder, project, ROOT, read, start, startDev, write } from "../support/project.js";
import { soon } from "../support/watching.js";

const PORT = { env: { ...process.env, PORT: "0", ZASSETS_UNPACK_DIR: folder() } };

function example() {
  const dir = project({}, ["@tailwindcss/postcss", "tailwindcss", "ejs", "express", "htmx.org"]);
  cpSync(join(ROOT, "examples/tailwind"), dir, {
    recursive: true,
    filter: (path) => !/tailwind\/(?:node_modules|todo)|\.gen\./.test(path),
  });
  return dir;
}

test("the Tailwind example follows an edit of a template", async (context) => {
  const dir = example();
  const { page } = await openPage(context, await startDev(dir, "server.js").url());
  write(dir, { "views/page.ejs": String(read(dir, "views/page.ejs")).replace("text-2xl", "text-2xl italic") });
  await soon(() => styleOf(page, "h1", "font-style").catch(() => "")).toBe("italic");
});

test("it ships as one executable", async (context) => {
  const [dir, elsewhere] = [example(), folder()];
  build(dir, "--strict");
  build(dir, ["exe", "server.js", "--out", join(elsewhere, "todo")]);
  rmSync(dir, { recursive: true });
  const { page, problems } = await openPage(context, await start(join(elsewhere, "todo"), [], elsewhere, PORT).url());
  await page.fill("[name=text]", "<b>Rest</b>");
  await page.click("button");
  await page.waitForSelector("li:nth-child(3)");
  expect([
    (await page.textContent("li:nth-child(3)")).trim(),
    await styleOf(page, "h1", "font-weight"),
    problems,
  ]).toEqual(["<b>Rest</b>", "700", []]);
  if (process.env.SCREENSHOTS)
    await page.screenshot({
      path: join(process.env.SCREENSHOTS, "tailwind.png"),
      clip: { x: 250, y: 0, width: 600, height: 340 },
    });
});
