import { renameSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { MemoryFS, Store } from "zassets";
import { generate } from "zassets/compile";
import { orOurError } from "../fuzz/targets.js";
import { PROGRAM } from "../support/executables.js";
import { build, folder, read, write } from "../support/project.js";
import { registered } from "../support/public.js";

test("reads go on from the old pack when the executable is renamed or replaced", () => {
  const dir = folder({ app: PROGRAM, "web/a.txt": "old" });
  build(dir, "stuff --in app --out app web");
  const store = Store.fromExecutable(join(dir, "app"));
  write(dir, { "web/a.txt": "the new one" });
  build(dir, "stuff --in app --out app web");
  renameSync(join(dir, "app"), join(dir, "moved"));
  expect(store.readText("a.txt")).toBe("old");
});

test("a pack that is cut, or has a byte changed, gives the right bytes or one of our errors", async () => {
  const files = {
    "a.css": `a{b:url(b.bin)}${" ".repeat(1100)}`,
    "b.bin": "one",
    "c.bin": "two",
    "e.txt": "",
    "index.html": '<img src="b.bin">',
  };
  const output = join(folder(), "p.zip");
  await generate({ inputs: new MemoryFS(files), output, public: true, cache: false });
  const zip = read(output);
  const whole = registered(Store.fromBytes(zip));
  const check = (bytes) =>
    orOurError(() => {
      const store = Store.fromBytes(bytes);
      for (const path of store.list()) orOurError(() => expect(store.readText(path)).toBe(files[path]));
      for (const name of whole.list()) orOurError(() => expect(registered(store).read(name)).toEqual(whole.read(name)));
    });

  for (let length = 0; length < zip.length; length++)
    expect(() => Store.fromBytes(zip.subarray(0, length))).toThrow(expect.objectContaining({ code: "ERR_CORRUPT" }));
  fc.assert(
    fc.property(fc.nat(zip.length - 1), fc.integer({ min: 1, max: 255 }), (at, flip) =>
      check(Buffer.from(zip.with(at, zip[at] ^ flip))),
    ),
    { seed: 20240501, numRuns: 4000, unbiased: true },
  );
});
