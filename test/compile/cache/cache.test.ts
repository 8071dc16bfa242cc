import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, rmSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { generate } from "zassets/compile";
import { randomFrom } from "../../fuzz/targets.js";
import { build, CLI, filesIn, folder, packIn, pause, project, read, write } from "../../support/project.js";

test("after each of many random edits, adds and deletes, the cached build equals one without the cache", async () => {
  // Several of these shadow others, so adding or deleting one changes how an import resolves.
  const OPTIONAL = {
    "web/_p.scss": (n) => `p { top: ${n}px; b: url(img/a.svg) }`,
    "node_modules/lib/_index.scss": (n) => `l { top: ${n}px }`,
    "web/lib/_index.scss": (n) => `m { top: ${n}px }`,
    "web/_dep.ts": (n) => `export const dep: number = ${n};`,
    "web/node_modules/pkg/index.js": (n) => `export default "near ${n}";`,
    "web/img/a.svg": (n) => `<svg xmlns="http://www.w3.org/2000/svg"><path d="M 0 0 L ${n} 1"/></svg>`,
    "web/_late.bin": (n) => `${n}`,
    "web/extra.ts": (n) => `import { dep } from "./_dep"; console.log(dep + ${n});`,
    "web/pre.css": (n) => `.n${n % 2} { white-space: pre }`,
    "web/long.txt": (n) => `${n} words `.repeat(2000),
    "tsconfig.json": (n) => `{ "compilerOptions": { "useDefineForClassFields": ${n % 2 === 0} } }`,
  };
  const FIXED = {
    "web/a.scss": (n) => `@use "p"; @use "lib"; a { top: ${n}px; b: url(_late.bin) }`,
    "inc/_p.scss": (n) => `q { top: ${n}px }`,
    "node_modules/lib.scss": (n) => `k { top: ${n}px }`,
    "web/a.ts": (n) => `import { dep } from "./_dep"; import pkg from "pkg"; export class A { x = [dep, pkg, ${n}] }`,
    "web/_dep.js": (n) => `export const dep = "js ${n}";`,
    "node_modules/pkg/index.js": (n) => `export default "far ${n}";`,
    "web/index.html": (n) => `<link rel="stylesheet" href="a.css"><p class="n0">${n}   x</p><img src="img/a.svg">`,
  };
  const makers = { ...FIXED, ...OPTIONAL };
  const dir = project(Object.fromEntries(Object.entries(FIXED).map(([path, make]) => [path, make(100)])));
  const options = { cwd: dir, inputs: ["web"], refine: true, include: "inc" };
  const random = randomFrom(7);
  const seen = new Set();
  for (let step = 0; step < 60; step++) {
    const path = Object.keys(makers)[random(Object.keys(makers).length)];
    if (path in OPTIONAL && existsSync(join(dir, path)) && random(2) === 0) {
      rmSync(join(dir, path));
    } else {
      // Every version of a file has the same size and modification time.
      write(dir, { [path]: makers[path](100 + random(900)) });
      utimesSync(join(dir, path), 1e9, 1e9);
    }
    // Sometimes the build comes within the same tick of the file system's clock, and sometimes not.
    await pause(random(2) * 30);
    const cached = await generate({ ...options, output: "cached.zip" });
    const fresh = await generate({ ...options, output: "fresh.zip", cache: false });
    expect(read(dir, "cached.zip").equals(read(dir, "fresh.zip")), `step ${step}: ${path}`).toBe(true);
    expect(cached.warnings).toEqual(fresh.warnings);
    seen.add(read(dir, "fresh.zip").toString("latin1"));
  }
  expect(seen.size).toBeGreaterThan(30);
});

test("a refiner runs again only for what changed, or if it has no version", async () => {
  const dir = folder({ "web/a.txt": "a", "web/b.txt": "b", "web/_shared": "1" });
  const ran = async (version) => {
    const paths = [];
    const refine = ({ path, bytes }, context) =>
      paths.push(path) && (path === "a.txt" ? context.read("_shared") : bytes);
    await generate({
      cwd: dir,
      inputs: "web",
      output: "p.zip",
      refiners: [{ name: "mine", version, matches: () => true, refine }],
    });
    return paths;
  };
  expect([await ran("1"), await ran("1")]).toEqual([["a.txt", "b.txt"], []]);
  write(dir, { "web/_shared": "2" });
  expect([await ran("1"), packIn(dir).readText("a.txt")]).toEqual([["a.txt"], "2"]);
  for (const version of ["2", undefined, undefined]) expect(await ran(version)).toEqual(["a.txt", "b.txt"]);
});

test("a damaged cache is a miss, and two builds may share one", async () => {
  const dir = folder({
    "web/a.scss": "a { top: 0 }",
    "web/b.ts": "export const b = 1;",
    "web/c.txt": "text ".repeat(9999),
  });
  const builds = ["p.zip", "q.zip"].map((output) =>
    spawn(process.execPath, [CLI, "web", "-r", "-o", output, "--cache-dir", "cache"], { cwd: dir }),
  );
  expect(await Promise.all(builds.map((child) => once(child, "close")))).toEqual([
    [0, null],
    [0, null],
  ]);
  const entries = filesIn(join(dir, "cache")).map((path) => join(dir, "cache", path));
  expect(entries.length).toBeGreaterThan(4);
  const other = read(entries[0]);
  for (const [index, path] of entries.entries()) {
    const bytes = read(path);
    [
      () => truncateSync(path, index),
      () => writeFileSync(path, bytes.with(-2, bytes.at(-2) ^ 1)),
      () => writeFileSync(path, other),
    ][index % 3]();
  }
  rmSync(join(dir, "p.zip"));
  build(dir, "web -r -o p.zip --cache-dir cache");
  expect(read(dir, "p.zip")).toEqual(read(dir, "q.zip"));
});
