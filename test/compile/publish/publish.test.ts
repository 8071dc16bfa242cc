import { existsSync, mkdirSync, rmSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { expect, test, vi } from "vitest";
import { fileServer, MemoryFS, Store } from "zassets";
import { Compiler, generate, publish } from "zassets/compile";
import { build, filesIn, folder, needs, read, run, write, zassets } from "../../support/project.js";
import { linkedPack } from "../../support/public.js";

test("publish does not write over the pack that it reads", () => {
  const dir = folder({ "web/p.zip": "a download" });
  build(dir, "web --public -o p.zip");
  expect(zassets(dir, "publish p.zip --site --to .").status).toBe(2);
  expect(Store.fromArchive(join(dir, "p.zip")).list()).toEqual(["p.zip"]);
});

const mapIn = (dir) => JSON.parse(read(dir, "zassets-map.json"));
const contentsOf = (dir) =>
  filesIn(dir)
    .filter((path) => path.endsWith(".bin"))
    .map((path) => read(dir, path).toString())
    .sort();

test("public files go to the folder, with a map of every pack that was published there", async () => {
  const to = folder();
  await publish({ packs: { site: await linkedPack({ "d/a.txt": "abc" }) }, to, prefix: "https://cdn.example.com/x" });
  await publish({ packs: { icons: await linkedPack({ "b.txt": "a" }) }, to });
  expect(filesIn(to).filter((path) => !path.startsWith("."))).toEqual([
    "44bc2cf5ad770999.txt",
    "d24ec4f1a98c6e5b.txt",
    "zassets-map.json",
  ]);
  expect(mapIn(to)).toEqual({
    icons: { "b.txt": "/asset/d24ec4f1a98c6e5b.txt" },
    site: { "d/a.txt": "https://cdn.example.com/x/44bc2cf5ad770999.txt" },
  });
});

test("a file that is named by its folder URL brings its folder", async () => {
  const to = folder();
  await publish({
    packs: { site: await linkedPack({ "ed/ed.js": "document.currentScript.src", "ed/lang.txt": "words" }) },
    to,
  });
  expect(read(to, mapIn(to).site["ed/ed.js"].slice(7), "../lang.txt").toString()).toBe("words");
});

test("a page's old compressed siblings never outlive it", async () => {
  const to = folder();
  await publish({
    packs: [await linkedPack({ "index.html": `<img src="a.bin">${"long ".repeat(999)}`, "a.bin": "" })],
    to,
    site: true,
    prefix: "/static/",
  });
  expect(gunzipSync(read(to, "index.html.gz")).toString()).toMatch(/^<img src="\/static\/\w+\.bin">/);
  await publish({ packs: [await linkedPack({ "index.html": "x" })], to, site: true });
  expect(filesIn(to).filter((path) => path.startsWith("index"))).toEqual(["index.html"]);
});

test("each version of a file in a folder is dated in a later second, by which nginx tells them apart", async () => {
  const dir = folder();
  const seconds = { "www/index.html": [], "www/index.html.gz": [], "dist/index.html": [] };
  for (const version of [1, 2, 3, 4]) {
    const files = { "index.html": `${version} ${"long ".repeat(999)}` };
    await publish({ packs: [await linkedPack(files)], to: join(dir, "www"), site: true });
    await generate({ inputs: new MemoryFS(files), output: join(dir, "dist"), cache: false });
    for (const [path, seen] of Object.entries(seconds)) seen.push(Math.floor(statSync(join(dir, path)).mtimeMs / 1000));
  }
  for (const seen of Object.values(seconds)) expect(seen).toEqual([...new Set(seen)].sort());
});

test("only keep deletes, and only our files that none of any pack's last releases needs", async () => {
  const to = folder({ "mine.bin": "the user's", "44bc2cf5ad770999.bin": "abc" });
  const release = async (namespace, texts, options) =>
    publish({
      packs: { [namespace]: await linkedPack(Object.fromEntries(texts.map((text) => [`${text}.bin`, text]))) },
      to,
      ...options,
    });
  await release("other", ["shared"]);
  for (const texts of [["one", "shared", "abc"], ["two"], ["three"]]) await release("site", texts);
  const all = ["abc", "one", "shared", "the user's", "three", "two"];
  expect(contentsOf(to)).toEqual(all);
  expect([(await release("site", ["three"], { keep: 2, dryRun: true })).deleted.length, contentsOf(to)]).toEqual([
    1,
    all,
  ]);
  await release("site", ["three"], { keep: 2 });
  expect(contentsOf(to)).toEqual(all.filter((text) => text !== "one"));
  await release("site", ["two"], { keep: 1 });
  expect(contentsOf(to)).toEqual(["abc", "shared", "the user's", "two"]);
});

test("one pack is one release, whatever flags it is published with", async () => {
  const [to, packs] = [folder(), [await linkedPack({ "index.html": '<img src="a.bin">', "a.bin": "" })]];
  const { uploaded } = await publish({ packs, to, site: true, folders: true });
  expect((await publish({ packs, to, prefix: "/x/", keep: 1 })).deleted).toEqual([]);
  expect(filesIn(to)).toEqual(expect.arrayContaining(uploaded));
  await publish({ packs: [await linkedPack({ "b.bin": "next" })], to, keep: 1 });
  expect(contentsOf(to)).toEqual(["next"]);
});

test("packs that are published at the same time are all in the map", async () => {
  const [to, pack] = [folder(), await linkedPack({ "a.txt": "abc" })];
  await Promise.all(["a", "b", "c"].map((name) => publish({ packs: { [name]: pack }, to })));
  const names = { "a.txt": "/asset/44bc2cf5ad770999.txt" };
  expect(mapIn(to)).toEqual({ a: names, b: names, c: names });
});

test("a pack that a zip tool has edited is not published, and its old brotli copy is not served", async (context) => {
  const dir = folder({ "web/a.txt": "old ".repeat(999), "a.txt": "new ".repeat(999) });
  build(dir, "web --public -o p.zip");
  run(needs(context, "zip"), ["p.zip", "a.txt"], dir);
  expect([zassets(dir, "publish p.zip --to www"), existsSync(join(dir, "www"))]).toMatchObject([
    { status: 1, stderr: expect.stringMatching(/p\.zip: a\.txt: its bytes do not have the hash/) },
    false,
  ]);
  const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  const request = new Request("http://127.0.0.1/a.txt", { headers: { "accept-encoding": "br" } });
  const response = await fileServer(Store.fromArchive(join(dir, "p.zip"))).fetch(request);
  expect([await response.text(), warn.mock.calls.length]).toEqual(["new ".repeat(999), 1]);
  warn.mockRestore();
});

test("a run that failed does not count as a release", async () => {
  const to = folder();
  const release = async (text, options) =>
    publish({ packs: { site: await linkedPack({ "a.bin": text, [`${text}.html`]: "" }) }, to, site: true, ...options });
  await release("one");
  mkdirSync(join(to, "two.html"));
  await expect(release("two")).rejects.toThrow(/two\.html: cannot write/);
  rmSync(join(to, "two.html"), { recursive: true });
  await release("three", { keep: 2 });
  expect(contentsOf(join(to, "asset"))).toEqual(["one", "three"]);
});

test("a damaged record of releases stops the run", async () => {
  const [to, packs] = [folder(), [await linkedPack({ "a.bin": "" })]];
  await publish({ packs, to });
  write(to, { [filesIn(to)[0]]: '{"version":1,"namespace":"Assets","releases":[{"keys":["../x"],"borrowed":[]}]}' });
  await expect(publish({ packs, to, keep: 1 })).rejects.toThrow(/record of releases is damaged/);
});

test("--dry-run shows the plan and writes nothing, and a pack's namespace is its --package", () => {
  const dir = folder({ "web/a.txt": "abc" });
  build(dir, "web --public -p shop -e -o gen.js");
  expect(build(dir, "publish gen.js --site --to www --dry-run").stdout).toBe(
    "upload asset/44bc2cf5ad770999.txt\nupload a.txt\nupload zassets-map.json\n",
  );
  expect(existsSync(join(dir, "www"))).toBe(false);
  build(dir, "publish gen.js --to www");
  expect(Object.keys(mapIn(join(dir, "www")))).toEqual(["shop"]);
  build(dir, "web --public -e -o gen.js");
  build(dir, "publish gen.js --to www");
  expect(Object.keys(mapIn(join(dir, "www")))).toEqual(["Assets", "shop"]);
});

test("a compressed file that is the user's, or a pack's own, is not taken for a sibling", async () => {
  const to = folder({ "dump.sql.gz": "the user's" });
  const release = async (files) => publish({ packs: [await linkedPack(files)], to, site: true, keep: 1 });
  await release({ "dump.sql": "1", "a.txt": "one ".repeat(999) });
  await release({ "dump.sql": "2", "a.txt": "2", "a.txt.gz": "the pack's" });
  await release({ "a.txt": "3", "a.txt.gz": "the pack's" });
  const compressed = filesIn(to).filter((path) => /^\w+\..*\.(gz|br)$/.test(path));
  expect(compressed.map((path) => [path, read(to, path).toString()])).toEqual([
    ["a.txt.gz", "the pack's"],
    ["dump.sql.gz", "the user's"],
  ]);
});

test("keep prunes through a linked folder", async () => {
  const [to, elsewhere] = [folder(), folder()];
  symlinkSync(elsewhere, join(to, "asset"));
  for (const text of ["one", "two"])
    await publish({ packs: [await linkedPack({ "a.bin": text })], to, site: true, keep: 1 });
  expect(contentsOf(elsewhere)).toEqual(["two"]);
});

test.for([
  [{ docs: "" }, {}, /docs: it is a file in one release and a folder in another/],
  [{ "docs/a": "" }, { prefix: "/x/../../out/" }, /cannot be the public prefix/],
  [{ "docs/a": "" }, { prefix: "/caf%E9/" }, /cannot be the public prefix/],
])("%j with %j is refused before anything is written", async ([files, options, message]) => {
  const to = folder({ "docs/old": "" });
  await expect(publish({ packs: [await linkedPack(files)], to, site: true, ...options })).rejects.toThrow(message);
  expect(filesIn(to)).toEqual(["docs/old"]);
});

const prebuilt = (text) =>
  new Compiler({ prebuilt: true, cache: false }).compile(new MemoryFS({ "_astro/a.js": text, "_astro/b.js": "same" }));

test("a prebuilt immutable file that changes under its path is uploaded, with a warning", async () => {
  const to = folder();
  const warnings = [];
  const onWarning = ({ file, message }) => warnings.push(`${file}: ${message}`);
  for (const text of ["one", "one", "two", "three"]) {
    await publish({ packs: [await prebuilt(text)], to, onWarning });
    expect(String(read(to, "_astro/a.js"))).toBe(text);
  }
  expect(warnings).toEqual(Array(2).fill(expect.stringMatching(/^_astro\/a\.js: .*visitors may hold the old one/)));
});

test("two prebuilt packs cannot have different bytes at one immutable path", async () => {
  const packs = { a: await prebuilt("one"), b: await prebuilt("two") };
  await expect(publish({ packs, to: folder() })).rejects.toThrow(/^_astro\/a\.js: the packs "a" and "b" both have it/);
});
