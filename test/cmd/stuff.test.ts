import { chmodSync, copyFileSync, renameSync, statSync } from "node:fs";
import { join } from "node:path";
import AdmZip from "adm-zip";
import { describe, expect, test } from "vitest";
import { MemoryFS, readTrailer, Store } from "zassets";
import { stuff } from "zassets/compile";
import { build, CLI, filesIn, folder, needs, project, read, run, samples, write, zassets } from "../support/project.js";

const SCRIPT = "#!/bin/sh\necho ran\nexit 0\n";
const u64 = (value) => value.toString(16).padStart(16, "0");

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

test.for([
  ["stuffbin", "", (zip) => `${Buffer.from("stuffbin").toString("hex")}${u64(26)}${u64(zip)}`],
  ["zgok", "zgok/", (zip) => `7a676f6b00000000000000000001${u64(26)}${u64(zip)}`.padEnd(128, "0")],
])("the %s trailer is written byte for byte, after a zip that stands alone", ([kind, prefix, trailerOf]) => {
  const dir = folder({ app: SCRIPT, "web/a.txt": "a" });
  build(dir, `stuff --in app --out out --trailer ${kind} --keep-paths web`);
  const [bytes, size] = [read(dir, "out"), trailerOf(0).length / 2];
  const zip = bytes.subarray(26, -size);
  expect([bytes.toString("latin1", 0, 26), bytes.subarray(-size).toString("hex")]).toEqual([
    SCRIPT,
    trailerOf(zip.length),
  ]);
  expect(new AdmZip(zip).readAsText(`${prefix}web/a.txt`)).toBe("a");
  expect([Store.fromExecutable(join(dir, "out")).list(), Store.fromBytes(zip).list()]).toEqual([
    ["web/a.txt"],
    ["web/a.txt"],
  ]);
});

test.for(["stuffbin", "zgok"])("a file that %s wrote is read", (kind, context) => {
  const path = join(samples("stuffed")(context), `${kind}.bin`);
  const store = Store.fromExecutable(path);
  expect(store.list().map((file) => [file, store.readText(file)])).toEqual([
    ["web/css/a.css", "p{color:red}\n"],
    ["web/hello.txt", "hello\n"],
  ]);
  expect(readTrailer(path)).toMatchObject({ kind, executableSize: 26 });
});

test.for(
  [0x10b, 0x20b].flatMap((magic) => [
    [magic, "stuffbin"],
    [magic, "zgok"],
  ]),
)("the pack of a signed Windows file (%i, %s) is found", async ([magic, trailer]) => {
  const entry = 0x80 + 24 + (magic === 0x20b ? 144 : 128);
  for (let length = 600; length < 608; length++) {
    const program = Buffer.alloc(length);
    program.write("MZ");
    program.writeUInt32LE(0x80, 0x3c);
    program.write("PE", 0x80);
    program.writeUInt16LE(magic, 0x80 + 24);
    const cwd = folder({ "a.exe": program });
    const options = { cwd, in: "a.exe", out: "a.exe", inputs: new MemoryFS({ "a.txt": "a" }), trailer, cache: false };
    await stuff(options);
    const stuffed = read(cwd, "a.exe");
    const signed = Buffer.concat([stuffed, Buffer.alloc(-stuffed.length & 7), Buffer.alloc(64, 0x30)]);
    signed.writeUInt32LE(signed.length - 64, entry);
    signed.writeUInt32LE(64, entry + 4);
    write(cwd, { "a.exe": signed });
    expect(Store.fromExecutable(join(cwd, "a.exe")).readText("a.txt")).toBe("a");
    await stuff(options);
    expect(read(cwd, "a.exe")).toEqual(stuffed);
  }
});

test("reads go on from the old pack when the executable is renamed or replaced", () => {
  const dir = folder({ app: SCRIPT, "web/a.txt": "old" });
  build(dir, "stuff --in app --out app web");
  const store = Store.fromExecutable(join(dir, "app"));
  write(dir, { "web/a.txt": "the new one" });
  build(dir, "stuff --in app --out app web");
  renameSync(join(dir, "app"), join(dir, "moved"));
  expect(store.readText("a.txt")).toBe("old");
});

test("a file with no pack, and a trailer whose sizes do not fit, are errors that name the cause", () => {
  const dir = folder({
    plain: SCRIPT,
    bad: Buffer.concat([Buffer.from(`${SCRIPT}stuffbin`), Buffer.from(u64(26) + u64(2 ** 50), "hex")]),
  });
  const fallback = () => new MemoryFS({ "a.txt": "local" });
  expect([readTrailer(join(dir, "plain")), Store.fromExecutable(undefined, { fallback }).readText("a.txt")]).toEqual([
    undefined,
    "local",
  ]);
  expect(() => Store.fromExecutable(join(dir, "plain"))).toThrow(expect.objectContaining({ code: "ERR_NO_PACK" }));
  expect(() => Store.fromExecutable(join(dir, "bad"), { fallback })).toThrow(/do not fit/);
  for (const command of ["ls", "unstuff --out p.zip --in"]) {
    expect(zassets(dir, `${command} plain`)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/plain: .*no pack/),
    });
    expect(zassets(dir, `${command} bad`)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/bad: the sizes in its stuffbin trailer .* do not fit/),
    });
  }
});

describe("ls, cat and extract", () => {
  test.for([
    ["p.zip", "web -o p.zip"],
    ["p.ts", 'web -e -o p.ts -c "UEsDBAAA"'],
    ["p.cjs", "web -o p.cjs"],
    ["p.mjs", "web -o p.mjs --standalone"],
    ["p.js", "web -e -o p.js --standalone"],
    ["p.js", "web --data -o p.js"],
    ["p.js", "web --template t.js -o p.js"],
    ["app", "stuff --in app --out app --trailer zgok web"],
  ])("take %s from %s", ([pack, args]) => {
    const template = "export default ({ chunks }) => `process.exit(9); export default ['${chunks.join(\"', '\")}'];`";
    const dir = project({ "web/d/a.txt": "abc", app: SCRIPT, "t.js": template });
    build(dir, `${args} --sum xxh64`);
    const { files, trailer } = JSON.parse(build(dir, `ls ${pack} --json`).stdout);
    expect([files[0], trailer?.kind]).toEqual([
      { path: "d/a.txt", size: 3, mode: 0o644, publicName: "44bc2cf5ad770999.txt" },
      pack === "app" ? "zgok" : undefined,
    ]);
    expect(build(dir, `id ${pack}`).stdout).toMatch(
      pack === "app" ? /^zgok trailer: 26 bytes/ : /^ 3 {2}d\/a\.txt +44bc2cf5ad770999\.txt\n/,
    );
    expect(build(dir, `cat ${pack} /d/a.txt`).stdout).toBe("abc");
    build(dir, `extract ${pack} out`);
    expect(filesIn(join(dir, "out"))).toEqual(["d/a.txt", "sum.xxh64"]);
  });

  test("end quietly when they are piped into head", () => {
    const dir = folder({
      ...Object.fromEntries(Array.from({ length: 3000 }, (_, index) => [`web/f${index}`, ""])),
      "web/big": "line\n".repeat(200_000),
    });
    build(dir, "web -o p.zip --no-brotli");
    for (const command of ["ls p.zip", "cat p.zip big"]) {
      const result = run("bash", ["-c", `set -o pipefail; "${process.execPath}" "${CLI}" ${command} | head -1`], dir);
      expect(result).toMatchObject({ status: 0, stderr: "", stdout: expect.stringMatching(/^.+\n$/) });
    }
  });

  test("say that a live module holds no pack, and which file is missing", () => {
    const dir = folder({ "web/a.txt": "" });
    build(dir, "web -ed -o live.js");
    build(dir, "web -o p.zip");
    expect(zassets(dir, "ls live.js")).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/live\.js: the module holds no pack/),
    });
    expect(zassets(dir, "cat p.zip b.txt")).toMatchObject({
      status: 1,
      stdout: "",
      stderr: "error: b.txt: no such file. Did you mean a.txt?\n",
    });
  });
});
