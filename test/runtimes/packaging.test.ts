import { cpSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { get } from "../support/http.js";
import { build, folder, project, start, zassets } from "../support/project.js";
import { installedFrom, must, tarball } from "../support/tarball.js";
import { QUIET, tool } from "./tools.js";

test("a server with better-sqlite3 and sharp runs as one file in an empty folder", {
  timeout: 300_000,
}, async (context) => {
  const sqlite = tool(context, "sqlite");
  const dir = installedFrom(tarball(), {
    "web/index.html": "home",
    "server.js": `import { createServer } from "node:http"; import Database from "better-sqlite3"; import sharp from "sharp"; import { fileServer, Store } from "zassets";
      const [site, db] = [fileServer(Store.fromExecutable()), new Database("data.db")];
      const server = createServer((req, res) => site(req, res, async () => {
        const { width } = await sharp({ create: { width: 90, height: 90, channels: 3, background: "red" } }).resize(db.prepare("select 6 * 7 as n").get().n).png().toBuffer({ resolveWithObject: true }).then(({ info }) => info);
        res.end(String(width));
      })).listen(0, "127.0.0.1", () => console.log("http://127.0.0.1:" + server.address().port));`,
  });
  for (const name of ["better-sqlite3", "bindings", "file-uri-to-path"])
    cpSync(join(sqlite, "..", name), join(dir, "node_modules", name), { recursive: true });
  const [empty, temporary] = [folder(), folder()];
  must("npx", ["zassets", "exe", "server.js", "web", "--out", join(empty, "server")], dir);
  rmSync(dir, { recursive: true });
  const origin = await start(join(empty, "server"), [], empty, { env: { ZASSETS_UNPACK_DIR: temporary } }).url();
  expect([(await get(origin, "/")).text, (await get(origin, "/width")).text, readdirSync(temporary).length]).toEqual([
    "home",
    "42",
    1,
  ]);
});

test("the command runs under Yarn's Plug'n'Play", { timeout: 300_000 }, (context) => {
  const yarn = tool(context, "yarn");
  const dir = folder({
    "package.json": "{}",
    "yarn.lock": "",
    "web/index.html": "<p> a </p>",
    "web/a.scss": "a { top: 0 }",
    "web/a.ts": "export const a: number = 1;",
  });
  const env = {
    ...QUIET,
    YARN_NPM_REGISTRY_SERVER: must("npm", ["config", "get", "registry"], dir).trim(),
    YARN_ENABLE_IMMUTABLE_INSTALLS: "false",
    YARN_ENABLE_SCRIPTS: "false",
  };
  must(process.execPath, [yarn, "add", `zassets@file:${tarball()}`], dir, { env });
  must(process.execPath, [yarn, "zassets", "web", "--refine", "-o", "p.zip"], dir, { env });
  expect(build(dir, "cat p.zip a.css").stdout).toBe("a{top:0}\n");
});

test("a Node of another version is refused", (context) => {
  const { status, stderr } = zassets(project({ "a.js": "" }), [
    "exe",
    "a.js",
    "--node",
    tool(context, "node"),
    "--out",
    "x",
  ]);
  expect([status, stderr]).toEqual([2, expect.stringContaining(`and this is ${process.version}`)]);
});
