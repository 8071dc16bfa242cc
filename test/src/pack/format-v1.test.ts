// The files in test/fixtures/v1 were made by the first release. They are never made again.

import { createHash } from "node:crypto";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { brotliDecompressSync } from "node:zlib";
import { expect, test } from "vitest";
import { Store } from "zassets";
import { ADAPTERS } from "../../support/http.js";
import { build, evaluate, project, ROOT } from "../../support/project.js";
import { registered } from "../../support/public.js";

const FIXTURES = join(ROOT, "test/fixtures/v1");
const LONG = "Version 1 opens for ever.\n".repeat(400);

test.for(["pack.zip", "stuffbin.bin", "zgok.bin"])("%s opens whole", async (name) => {
  const store = name.endsWith(".zip")
    ? Store.fromArchive(pathToFileURL(join(FIXTURES, name)))
    : Store.fromExecutable(join(FIXTURES, name));
  expect(store.list()).toEqual([
    "a.css",
    "b.css",
    "dot.bin",
    "index.html",
    "lib/self.js",
    "long.txt",
    "main.js",
    "run.sh",
    "sum.sha256",
  ]);
  const { mode, mtime } = store.open("run.sh");
  expect([store.readText("long.txt"), mode, mtime.toISOString()]).toEqual([LONG, 0o755, "2024-05-01T00:00:01.000Z"]);

  const names = registered(store);
  const request = await ADAPTERS.fetch(names.site("site"));
  const dot = `${createHash("sha256").update("dot").digest("hex")}.bin`;
  const [a, b] = [names.name("site", "a.scss"), names.name("site", "b.css")];
  expect((await request(a)).text).toBe(`@import"${b.slice(7)}";a{b:url(${dot})}\n`);
  expect((await request("/")).text).toContain(
    `<link rel="stylesheet" href="${a}" integrity="${names.integrity("site", "a.css")}">`,
  );
  expect(names.name("site", "lib/self.js")).toBe(`${names.base("site", "lib")}self.js`);
  expect(names.tag("site", "main.ts")).toMatch(/^<script type="module"/);
  expect(brotliDecompressSync((await request("/long.txt", { "accept-encoding": "br" })).body).toString()).toBe(LONG);
  expect(build(FIXTURES, `verify ${name} --strict`).stderr).toMatch(/all sound/);
});

test.for(["embedded.mjs", "embedded.cjs", "pack.mjs", "live.mjs"])("%s loads and registers", (name) => {
  const dir = project({ "web/long.txt": LONG });
  cpSync(FIXTURES, dir, { recursive: true });
  const code = `const { Assets } = await import("./${name}"); console.log(Assets.read("long.txt").length, (await import("zassets")).publicName("site", "long.txt"))`;
  expect(evaluate(dir, code)).toBe(`${LONG.length} /asset/${createHash("sha256").update(LONG).digest("hex")}.txt`);
  if (name !== "live.mjs") expect(build(dir, `cat ${name} long.txt`).stdout).toBe(LONG);
});
