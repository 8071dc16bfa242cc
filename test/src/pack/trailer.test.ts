import { join } from "node:path";
import AdmZip from "adm-zip";
import { expect, test } from "vitest";
import { MemoryFS, readTrailer, Store } from "zassets";
import { stuff } from "zassets/compile";
import { PROGRAM } from "../../support/executables.js";
import { build, folder, read, samples, write, zassets } from "../../support/project.js";

const u64 = (value) => value.toString(16).padStart(16, "0");

test.for([
  ["stuffbin", "", (zip) => `${Buffer.from("stuffbin").toString("hex")}${u64(26)}${u64(zip)}`],
  ["zgok", "zgok/", (zip) => `7a676f6b00000000000000000001${u64(26)}${u64(zip)}`.padEnd(128, "0")],
])("the %s trailer is written byte for byte, after a zip that stands alone", ([kind, prefix, trailerOf]) => {
  const dir = folder({ app: PROGRAM, "web/a.txt": "a" });
  build(dir, `stuff --in app --out out --trailer ${kind} --keep-paths web`);
  const [bytes, size] = [read(dir, "out"), trailerOf(0).length / 2];
  const zip = bytes.subarray(26, -size);
  expect([bytes.toString("latin1", 0, 26), bytes.subarray(-size).toString("hex")]).toEqual([
    PROGRAM,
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

test("a file with no pack, and a trailer whose sizes do not fit, are errors that name the cause", () => {
  const dir = folder({
    plain: PROGRAM,
    bad: Buffer.concat([Buffer.from(`${PROGRAM}stuffbin`), Buffer.from(u64(26) + u64(2 ** 50), "hex")]),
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
