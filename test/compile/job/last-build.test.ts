import { statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Store } from "zassets";
import { build, folder, read } from "../../support/project.js";

test("packing the working directory twice gives the same bytes, without the output or the cache, and writes nothing", () => {
  const dir = folder({ "a.css": "a { b: url(gone) }", "long.txt": "text ".repeat(9999) });
  const args = ". -r -o p.zip --cache-dir cache";
  build(dir, args);
  const [bytes, { ino, mtimeMs }] = [read(dir, "p.zip"), statSync(join(dir, "p.zip"))];
  for (const more of ["", " --no-cache"])
    expect(build(dir, args + more).stderr).toMatch(/^warning: a\.css:1.*\np\.zip \(up to date\)/);
  expect([read(dir, "p.zip"), Store.fromArchive(join(dir, "p.zip")).list()]).toEqual([bytes, ["a.css", "long.txt"]]);
  expect(statSync(join(dir, "p.zip"))).toMatchObject({ ino, mtimeMs });

  writeFileSync(join(dir, "p.zip"), Buffer.alloc(bytes.length));
  build(dir, args);
  expect(read(dir, "p.zip")).toEqual(bytes);
});
