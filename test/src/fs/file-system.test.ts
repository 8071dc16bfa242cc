import { createHash } from "node:crypto";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gunzipSync } from "node:zlib";
import { beforeAll, describe, expect, test } from "vitest";
import { FileSystem, filter, LocalFS, MemoryFS, mount, PublicFS, Store, union, withModTime } from "zassets";
import { Compiler, generate } from "zassets/compile";
import { filesIn, folder, read, under } from "../../support/project.js";

const FILES = {
  "a.txt": "alpha ".repeat(100),
  "dir/b.txt": "béta",
  "dir/deep/c.bin": "\0\x01",
  "dir.txt": "near",
  "empty.txt": "",
};

async function zipped() {
  const output = join(folder(), "p.zip");
  await generate({ inputs: folder(FILES), output, cache: false });
  return output;
}

class Own extends FileSystem {
  list = () => Object.keys(FILES);
  open = (path) => new MemoryFS(FILES).open(path);
}

const part = (test) => new MemoryFS(Object.entries(FILES).filter(([path]) => test(path)));

const MAKERS = {
  "Store.fromArchive": async () => Store.fromArchive(await zipped()),
  "Store.fromBytes": async () => Store.fromBytes(new Uint8Array(read(await zipped()))),
  "Store.fromBase64": async () =>
    Store.fromBase64(
      read(await zipped())
        .toString("base64")
        .match(/.{1,64}/g),
    ),
  "Store.fromBase64, cut anywhere": async () =>
    Store.fromBase64(
      read(await zipped())
        .toString("base64")
        .match(/.{1,7}/g),
    ),
  Compiler: () => new Compiler({ public: true, cache: false }).compile(new MemoryFS(FILES)),
  LocalFS: () => new LocalFS([folder({ ...FILES, ".hidden": "" })]),
  MemoryFS: () => new MemoryFS(FILES),
  "MemoryFS.merge": () => new MemoryFS({ "a.txt": "old" }).merge(new LocalFS(folder(FILES))),
  union: () =>
    union(
      part((path) => path.startsWith("dir")),
      new MemoryFS({ ...FILES, "dir.txt": "hidden" }),
    ),
  filter: () => filter(new MemoryFS({ ...FILES, "dir/secret": "" }), (path) => !path.endsWith("secret")),
  mount: () =>
    union(
      part((path) => !path.startsWith("dir/")),
      mount("/dir/", new MemoryFS(FILES).sub("dir")),
    ),
  sub: () => new MemoryFS({ ...under("in", FILES), outside: "" }).sub("in"),
  withModTime: () => withModTime(new MemoryFS(FILES), new Date(0)),
  "a subclass": () => new Own(),
  "an object with list and open": () =>
    union({ list: () => Object.keys(FILES), open: (path) => ({ bytes: () => Buffer.from(FILES[path]) }) }),
};

/** What every file system has to do, given the files that it should hold. */
function conforms(make, files) {
  const paths = Object.keys(files).sort();
  let fs;
  beforeAll(async () => {
    fs = await make();
  });

  test("lists, walks and sizes its files", () => {
    expect(fs).toBeInstanceOf(FileSystem);
    expect([fs.list().toSorted(), fs.walk(), fs.glob("**")]).toEqual([paths, paths, paths]);
    expect(fs.size).toBe(Buffer.byteLength(Object.values(files).join("")));
  });

  test("reads each by any spelling, into a buffer that the caller owns", () => {
    for (const path of paths) {
      fs.read(path).fill(7);
      for (const spelling of [path, `/${path}`, `./${path}`])
        expect([fs.has(spelling), fs.readText(spelling)]).toEqual([true, files[path]]);
    }
  });

  test("opens each as an asset", async () => {
    for (const path of paths) {
      const [asset, bytes] = [fs.open(path), Buffer.from(files[path])];
      expect([asset.path, asset.size, asset.bytes(), asset.mode & 0o400]).toEqual([path, bytes.length, bytes, 0o400]);
      expect(Buffer.concat(await asset.stream().toArray())).toEqual(bytes);
      expect(Buffer.concat(await asset.stream({ start: 1, end: 3 }).toArray())).toEqual(bytes.subarray(1, 4));
      expect(asset.gzipBytes() && gunzipSync(asset.gzipBytes())).toEqual(bytes.length > 100 ? bytes : undefined);
    }
  });

  test("says ENOENT with the nearest name, and has nothing outside itself", () => {
    expect(() => fs.read(`${paths[0]}x`)).toThrow(
      expect.objectContaining({ code: "ENOENT", message: expect.stringContaining(`Did you mean ${paths[0]}?`) }),
    );
    expect(() => fs.readdir("nowhere")).toThrow(expect.objectContaining({ code: "ENOENT" }));
    for (const path of ["", "dir", "../outside", "dir/secret", ".hidden", ".zassets/manifest.json", "__proto__"])
      expect(fs.has(path), path).toBe(false);
  });

  test("extracts", () => {
    const dir = folder();
    fs.extract(join(dir, "new"));
    expect(
      Object.fromEntries(filesIn(join(dir, "new")).map((path) => [path, read(dir, "new", path).toString()])),
    ).toEqual(files);
  });

  test.runIf(files === FILES)("knows its folders", () => {
    expect([fs.readdir("/"), fs.readdir("dir/")]).toEqual([
      ["a.txt", "dir", "dir.txt", "empty.txt"],
      ["b.txt", "deep"],
    ]);
    expect([fs.walk("dir"), fs.glob("/dir/*.{txt,md}"), fs.sub("dir").list()]).toEqual([
      ["dir/b.txt", "dir/deep/c.bin"],
      ["dir/b.txt"],
      ["b.txt", "deep/c.bin"],
    ]);
    expect(fs.sub("dir").has("../a.txt")).toBe(false);
  });
}

describe.for(Object.keys(MAKERS))("%s", (name) => conforms(MAKERS[name], FILES));

describe("PublicFS", () => {
  const named = Object.entries(FILES).map(([path, text]) => [
    createHash("sha256").update(text).digest("hex") + path.slice(-4),
    text,
  ]);
  conforms(() => {
    const names = new PublicFS();
    names.register("files", new MemoryFS(FILES));
    return names;
  }, Object.fromEntries(named));
});

test("a wrong argument is one of our errors, and LocalFS takes a URL and a single glob", () => {
  const files = new LocalFS(pathToFileURL(folder({ "a.txt": "", "b.md": "" })), { ignore: "*.md" });
  expect(files.list()).toEqual(["a.txt"]);
  for (const mistake of [() => files.read(), () => filter(files, "*.css"), () => mount(files, "x")]) {
    expect(mistake).toThrow(expect.objectContaining({ code: "ERR_USAGE" }));
  }
});
