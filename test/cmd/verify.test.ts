import { brotliCompressSync } from "node:zlib";
import AdmZip from "adm-zip";
import { beforeAll, expect, test } from "vitest";
import { build, folder, read, under, zassets } from "../support/project.js";

const SITE = {
  "index.html": '<link rel="stylesheet" href="a.css">',
  "a.css": '@import "b.css"; a { b: url(font.bin) }',
  "b.css": '@import "a.css";',
  "one.js": "export {}",
  "two.js": "export {}",
  "font.bin": "a font",
  "long.txt": "words ".repeat(999),
};
let dir;
beforeAll(() => {
  dir = folder({ ...under("web", SITE), app: "#!/bin/sh\n" });
  for (const args of [
    "web --sum sha256 -o summed.zip",
    "web -r -o linked.zip",
    "web -o plain.zip",
    "web -er -o gen.js",
    "stuff --in app --out app --trailer zgok -r web",
  ])
    build(dir, args);
});
const verdict = (bytes) => {
  const { status, stderr } = zassets(folder({ "p.zip": bytes }), "verify p.zip");
  return [status, [...new Set(stderr.match(/(?<=^bad: )[^:]+/gm))].sort()];
};

test.for(["summed.zip", "linked.zip", "plain.zip", "gen.js", "app"])("passes %s", (pack) => {
  expect(zassets(dir, `verify ${pack} --strict`)).toMatchObject({
    status: 0,
    stdout: "",
    stderr: expect.stringMatching(/all sound\n$/),
  });
});

test("names a file with a wrong CRC", () => {
  const bytes = read(dir, "plain.zip");
  bytes[bytes.indexOf("a font")] ^= 1;
  expect(verdict(bytes)).toEqual([1, ["font.bin"]]);
});

test.for([
  ["summed.zip", "a.css", "changed by path", ["a.css"]],
  ["summed.zip", "extra.txt", "added", ["extra.txt"]],
  ["linked.zip", "font.bin", "another font", ["font.bin"]],
  ["linked.zip", "font.bin", undefined, ["a.css", "font.bin"]],
  ["linked.zip", "a.css", "changed by path", ["a.css"]],
  ["linked.zip", ".zassets/linked/b.css", "changed", ["a.css", "b.css"]],
  ["linked.zip", ".zassets/linked/a.css", undefined, ["a.css"]],
  ["plain.zip", ".zassets/br/long.txt", brotliCompressSync("other"), ["long.txt"]],
])("names what is bad in %s when %s is rewritten", ([pack, entry, data, bad]) => {
  const zip = new AdmZip(read(dir, pack));
  zip.deleteFile(entry);
  if (data) zip.addFile(entry, Buffer.from(data));
  expect(verdict(zip.toBuffer())).toEqual([1, bad]);
});

test("warns of a reference that named nothing from the start, and fails on it with --strict", () => {
  const dangling = folder({ "web/a.css": "\na { b: url(gone.png) }" });
  build(dangling, "web -o p.zip");
  expect(zassets(dangling, "verify p.zip")).toMatchObject({
    status: 0,
    stderr: expect.stringMatching(/^warning: a\.css:2:\d+: gone\.png/),
  });
  expect(zassets(dangling, "verify p.zip --strict").status).toBe(1);
});
