import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { MemoryFS, Store } from "zassets";
import { withCode } from "../../support/errors.js";
import { filesIn, folder, read } from "../../support/project.js";
import { handMadeZip } from "../../support/zips.js";

test("extract does not write through a symbolic link that is already there", () => {
  const dir = folder({ "outside/a.txt": "mine" });
  mkdirSync(join(dir, "out"));
  symlinkSync("../outside/a.txt", join(dir, "out/a.txt"));
  new MemoryFS({ "a.txt": "new" }).extract(join(dir, "out"));
  symlinkSync("../outside", join(dir, "out/dir"));
  expect(() => new MemoryFS({ "dir/a.txt": "new" }).extract(join(dir, "out"))).toThrow(/symbolic link/);
  expect([read(dir, "outside/a.txt").toString(), read(dir, "out/a.txt").toString()]).toEqual(["mine", "new"]);
});

test("extract writes nothing outside its folder", () => {
  const dir = folder();
  for (const name of ["../x", "a/../../x", "..\\x"]) {
    const store = Store.fromBytes(
      handMadeZip([
        { name: "ok", data: "" },
        { name, data: "" },
      ]),
    );
    expect(() => store.extract(join(dir, "out"))).toThrow(withCode("ERR_UNSAFE_PATH", "leads out"));
  }
  Store.fromBytes(handMadeZip([{ name: "/etc/x", data: "" }])).extract(join(dir, "out"));
  expect(filesIn(dir)).toEqual(["out/etc/x"]);
});
