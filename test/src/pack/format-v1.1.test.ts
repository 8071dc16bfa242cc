// The files in test/fixtures/v1.1 were made by release 1.1. They are never made again.

import { createHash } from "node:crypto";
import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { build, evaluate, packIn, project, ROOT } from "../../support/project.js";
import { served } from "../../support/public.js";

const FIXTURES = join(ROOT, "test/fixtures/v1.1");

const open = (name) => served(packIn(FIXTURES, name));

test.for(["previous.zip", "compiled.zip --previous previous.zip", "prebuilt.zip"])("%s is sound", (args) => {
  expect(build(FIXTURES, `verify ${args} --strict`).stderr).toMatch(/all sound/);
});

test("a page has its preloads, its import map and its picture, and all that they name is served", async () => {
  const { names, request } = await open("compiled.zip");
  const { text } = await request("/");
  expect(text).toContain('rel="modulepreload" href="/asset/fa58d3688a581714.js?d3d4c690"');
  expect(text).toContain(
    `"/asset/c8e4bfb92ff216d1.js?ca1ffbab":"${names.integrity("site", "chunks/lazy-689e9b8d.js")}"`,
  );
  expect(text).toContain("/asset/c902cfadc09582cd.avif 320w");
  const urls = new Set(text.match(/\/asset\/[\w.?]+/g));
  expect(await Promise.all([...urls].map(async (url) => (await request(url)).status))).toEqual(Array(13).fill(200));
  expect((await request(names.name("site", "a.css"))).text).toBe("b{top:0}a{top:0}\n");
});

test("tags have lazy chunks and image copies", async () => {
  const { names } = await open("compiled.zip");
  expect(names.tag("site", "main.ts")).toContain("/asset/31ff9eeb12247992.css?58a6a456");
  expect(names.image("site", "photo.jpg", { alt: "" })).toMatch(/\.avif 700w.*\.webp 700w.*width="700" height="100"/);
});

test("a browser that has the previous script is sent its delta", async () => {
  const [previous, current] = [await open("previous.zip"), await open("compiled.zip")];
  const { body } = await previous.request(previous.names.name("site", "main.js"));
  const digest = createHash("sha256").update(body).digest();
  const delta = await current.request(current.names.name("site", "main.js"), {
    "accept-encoding": "dcz",
    "available-dictionary": `:${digest.toString("base64")}:`,
  });
  expect([delta.headers["content-encoding"], delta.body.length, delta.body.subarray(8, 40)]).toEqual([
    "dcz",
    65,
    digest,
  ]);
});

test("a prebuilt pack has its base, its immutable files and its entry", async () => {
  const { names, request } = await open("prebuilt.zip");
  expect(
    names
      .tag("site", "src/main.ts")
      .match(/\/docs\/[^"]+/g)
      .sort(),
  ).toEqual(["/docs/assets/chunk-Ij90Kl12.js", "/docs/assets/main-Ab12Cd34.js", "/docs/assets/main-Ef56Gh78.css"]);
  expect((await request("/docs/assets/main-Ab12Cd34.js")).headers["cache-control"]).toContain("immutable");
  expect(await request("/docs/about")).toMatchObject({ status: 200, text: "about\n" });
  expect(await request("/docs/none")).toMatchObject({ status: 404, text: "lost\n" });
});

test("the module loads, registers and can be listed", () => {
  const dir = project({});
  cpSync(FIXTURES, dir, { recursive: true });
  const code = 'await import("./compiled.mjs"); console.log((await import("zassets")).publicName("site", "main.ts"))';
  expect(evaluate(dir, code)).toBe("/asset/7c75b95313ce0043.js?58417e0f");
  expect(build(dir, "cat compiled.mjs b.css").stdout).toBe("b{top:0}\n");
});
