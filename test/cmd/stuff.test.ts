import { chmodSync, copyFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readTrailer, Store } from "zassets";
import { build, folder, needs, run } from "../support/project.js";

test("a stuffed system program still runs, stuffing twice leaves one pack, and unstuff gives a sound zip", (context) => {
  const dir = folder({ "one/a.txt": "1", "two/b.css": "b { top: 0 }" });
  const original = needs(context, "/bin/echo");
  copyFileSync(original, join(dir, "echo"));
  chmodSync(join(dir, "echo"), 0o750);
  build(dir, "stuff --in echo --out echo --trailer zgok one");
  build(dir, "stuff --in echo --out echo two:/css --root /web --refine --sum md5");
  expect([run("./echo", ["hi"], dir).stdout, statSync(join(dir, "echo")).mode & 0o777]).toEqual(["hi\n", 0o750]);
  expect(readTrailer(join(dir, "echo"))).toMatchObject({ kind: "stuffbin", executableSize: statSync(original).size });
  const store = Store.fromExecutable(join(dir, "echo"));
  expect([store.list(), store.readText("/web/css/b.css")]).toEqual([["sum.md5", "web/css/b.css"], "b{top:0}\n"]);
  build(dir, "unstuff --in echo --out p.zip");
  expect(run(needs(context, "unzip"), ["-t", "p.zip"], dir)).toMatchObject({ status: 0, stderr: "" });
});
