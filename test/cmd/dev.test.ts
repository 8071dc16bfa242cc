// `zassets dev` runs a user's own server on live packs.

import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { openPage, styleOf } from "../support/browser.js";
import { freePort, get } from "../support/http.js";
import { build, CLI, folder, installed, project, read, start, write, zassets } from "../support/project.js";
import { soon } from "../support/watching.js";

const config = (output, more = { embed: true }) =>
  JSON.stringify({ packs: { site: { inputs: ["web"], refine: true, public: true, output, ...more } } });
const WEB = { "web/a.scss": "p { color: rgb(1, 1, 1) }", "web/a.ts": "export {}; document.title = 'one' as string;" };
const body = (word) => `
  const server = createServer((req, res) => handler(req, res, () => {
    res.setHeader("Content-Type", "text/html");
    res.end(publicTag("site", "a.scss") + publicTag("site", "a.ts") + "<p>${word}</p>");
  }));
  server.listen(process.env.PORT, "127.0.0.1", () => console.log("http://127.0.0.1:" + server.address().port, "pid", process.pid));
  process.on("SIGTERM", () => server.close());`;
const required = (word) =>
  `const { createServer } = require("node:http"), { handler, publicTag } = require("zassets"); require("./site.gen.cjs");${body(word)}`;
const imported = (word) =>
  `import { createServer } from "node:http"; import { handler, publicTag } from "zassets"; import "./site.gen.js";${body(word)}`;

/** It has a process group of its own, as a terminal would give it. */
async function dev(dir, command) {
  const temporary = folder();
  const env = { ...process.env, PORT: await freePort(), TMPDIR: temporary };
  const running = start(process.execPath, [CLI, "dev", "--", ...command], dir, { env, detached: true });
  const signalAll = (signal) => {
    try {
      return process.kill(-running.child.pid, signal);
    } catch {
      return false;
    }
  };
  onTestFinished(() => void signalAll("SIGKILL"));
  return { ...running, signalAll, temporary };
}

test.for([
  ["CommonJS under node", "server.cjs", required, config("site.gen.cjs"), []],
  ["an ES module under node --watch", "server.js", imported, config("site.gen.js", {}), ["--watch"]],
  [
    "TypeScript under tsx watch",
    "server.ts",
    imported,
    config("site.gen.ts"),
    [installed("tsx/dist/cli.mjs"), "watch"],
  ],
])("%s follows sheets, scripts, errors and itself", async ([, file, source, json, flags], context) => {
  const dir = project({ ...WEB, [file]: source("first"), "zassets.config.json": json });
  const running = await dev(dir, [process.execPath, ...flags, file]);
  const { page } = await openPage(context, await running.url());
  const output = join(dir, JSON.parse(json).packs.site.output);
  const written = statSync(output).mtimeMs;
  await page.evaluate("window.isSamePage = true");

  write(dir, { "web/a.scss": "p { color: rgb(2, 2, 2) }" });
  await soon(() => styleOf(page, "p", "color")).toBe("rgb(2, 2, 2)");
  expect(await page.evaluate("window.isSamePage")).toBe(true);

  write(dir, { "web/a.ts": "export {};\nlet a = ;" });
  const excerpt = /web\/a\.ts:2:9: .*\n *2 \| let a = ;\n +\| {9}\^/;
  await soon(() => page.textContent("#zassets-error")).toMatch(excerpt);
  await running.said(excerpt);
  await page.click("#zassets-error button");
  expect(await page.locator("#zassets-error").count()).toBe(0);

  write(dir, { "web/a.ts": "export {}; document.title = 'two';" });
  await soon(() => page.title()).toBe("two");
  expect([running.output().match(/ pid /g).length, statSync(output).mtimeMs]).toEqual([1, written]);

  if (flags.length > 0) {
    write(dir, { [file]: source("second") });
    await soon(() => page.textContent("p")).toBe("second");
    expect([await page.title(), await styleOf(page, "p", "color")]).toEqual(["two", "rgb(2, 2, 2)"]);
  }

  const ours = () => readdirSync(running.temporary).filter((name) => name.startsWith("zassets"));
  expect(ours()).not.toEqual([]);
  running.signalAll("SIGINT");
  await running.exited;
  await soon(() => running.signalAll(0)).toBe(false);
  expect(ours()).toEqual([]);
});

const small = (files) => project({ "web/a.txt": "new", "zassets.config.json": config("site.gen.cjs"), ...files });

test("the command's status passes through, and one that does not exist is an error", () => {
  const dir = small();
  expect(zassets(dir, ["dev", "--", process.execPath, "-e", "process.exit(7)"]).status).toBe(7);
  expect(zassets(dir, "dev -- absent-command")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("absent-command: no such command"),
  });
});

test("a signal to zassets alone reaches the command", async () => {
  const code = 'process.on("SIGTERM", () => process.exit(5)); console.log("ready"); setInterval(() => {}, 1000)';
  const running = await dev(small(), [process.execPath, "-e", code]);
  await running.said(/ready/);
  running.child.kill("SIGTERM");
  expect(await running.exited).toEqual([5, null]);
});

test("a stale output gives the live pack, and another pack of the same name stays itself", () => {
  const dir = small({ "web/a.txt": "old", "other/a.txt": "other" });
  build(dir, []);
  build(dir, "other --embed -p site -o other.cjs");
  write(dir, { "web/a.txt": "new" });
  const code =
    'for (const name of ["site.gen", "other"]) console.log(require("./" + name + ".cjs").Assets.readText("a.txt"))';
  expect(build(dir, ["dev", "--", process.execPath, "--input-type=commonjs", "-e", code]).stdout).toBe("new\nother\n");
});

test("with no output and a broken source, the command waits for the fix", async () => {
  const dir = small({ "web/a.scss": "a {" });
  const running = await dev(dir, [process.execPath, "-p", "'started'"]);
  await running.said(/starts when that is fixed/);
  write(dir, { "web/a.scss": "" });
  expect([await running.exited, running.output()]).toEqual([[0, null], expect.stringContaining("started")]);
});

test("without --, a folder named dev is an input", () => {
  const dir = project({ "dev/a.txt": "a" });
  build(dir, "dev -o out/");
  expect([String(read(dir, "out/a.txt")), existsSync(join(dir, "site.gen.cjs"))]).toEqual(["a", false]);
});

test("eight tabs load, and all follow a change, also when the first is closed", async (context) => {
  const dir = project({ ...WEB, "server.cjs": required("a"), "zassets.config.json": config("site.gen.cjs") });
  const origin = await (await dev(dir, [process.execPath, "server.cjs"])).url();
  const { page: first } = await openPage(context, origin);
  const tabs = [];
  while (tabs.length < 7) {
    tabs.push(await first.context().newPage());
    await tabs.at(-1).goto(origin);
  }
  await first.close();
  write(dir, { "web/a.ts": "export {}; document.title = 'two';" });
  await soon(() => Promise.all(tabs.map((tab) => tab.title()))).toEqual(Array(7).fill("two"));
  expect((await get(origin, "/")).text).toContain("/.zassets/reload.js");
});
