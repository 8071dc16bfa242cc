import fc from "fast-check";
import { expect, test } from "vitest";
import { MemoryFS } from "zassets";
import { Compiler } from "zassets/compile";
import { compile, folder } from "../support/project.js";

test("any tree of files and names comes back the same from a pack", async () => {
  const unit = fc.oneof(
    fc.constantFrom(..."a.: #%?\\*\n'\"é\u0301日😀"),
    fc.string({ unit: "grapheme", minLength: 1, maxLength: 1 }),
  );
  const name = fc
    .oneof(fc.string({ unit, minLength: 1, maxLength: 8 }), fc.constantFrom("__proto__", "__MACOSX", ".DS_Store", "c:"))
    .filter((text) => !/^\.\.?$|[/\0]/.test(text));
  const data = fc.oneof(
    fc.uint8Array({ maxLength: 300 }),
    fc.nat(3000).map((length) => Buffer.alloc(length, "text")),
  );
  const tree = fc
    .uniqueArray(
      fc.tuple(
        fc.array(name, { minLength: 1, maxLength: 3 }).map((parts) => parts.join("/")),
        data,
      ),
      { selector: ([path]) => path, maxLength: 12 },
    )
    .filter((files) => files.every(([path]) => !files.some(([other]) => other.startsWith(`${path}/`))));
  await fc.assert(
    fc.asyncProperty(tree, fc.boolean(), async (files, isLinked) => {
      const dir = folder(new Map(files));
      const pack = await new Compiler({ ignore: [], dotfiles: true, public: isLinked, cache: false }).compile([dir]);
      expect(new Map(pack.list().map((path) => [path, pack.read(path)]))).toEqual(
        new Map(files.map(([path, bytes]) => [path, Buffer.from(bytes)])),
      );
    }),
    { seed: 20240501, numRuns: 100 },
  );
});

test("a file system that is not on disk compiles as a folder does", async () => {
  const files = {
    "css/a.scss": '@use "../lib/p";',
    "lib/_p.scss": "p { b: url(_dot.bin) }",
    "lib/_dot.bin": "dot",
    "a.ts": 'import { n } from "./lib/n"; console.log(n, import.meta.url);',
    "lib/n.ts": "export const n: number = 41;",
  };
  const contents = (pack) => pack.list().map((path) => [path, pack.readText(path)]);
  const fromMemory = await new Compiler({ refine: true, cache: false }).compile(new MemoryFS(files));
  expect(contents(fromMemory)).toEqual(contents((await compile(files)).pack));
  expect(fromMemory.readText("css/a.css")).toBe("p{b:url(../lib/_dot.bin)}\n");
});
