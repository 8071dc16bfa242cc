import { join } from "node:path";
import AdmZip from "adm-zip";
import { expect, test } from "vitest";
import { Store } from "zassets";
import { withCode } from "../../support/errors.js";
import { noise } from "../../support/images.js";
import { folder } from "../../support/project.js";
import { handMadeZip } from "../../support/zips.js";

test("bytes before and after an archive make no difference, even where they look like its end", () => {
  const zip = handMadeZip([
    { name: "a\\b.txt", data: "hello" },
    { name: "__MACOSX/._a", data: "" },
    { name: "a/.DS_Store", data: "" },
  ]);
  for (const after of [
    noise(100_000),
    Buffer.from(`PK\x05\x06${"\0".repeat(18)}`),
    Buffer.from("PK\x05\x06 is the signature of the end record"),
  ]) {
    const store = Store.fromBytes(Buffer.concat([noise(77), zip, after]));
    expect([store.list(), store.readText("a/b.txt")]).toEqual([["a/b.txt"], "hello"]);
  }
});

test("a zip that is cut off, empty or no zip is an error that names the file and the cause", () => {
  const outer = new AdmZip();
  outer.addFile("inner.zip", handMadeZip([{ name: "a", data: "not the outer one's" }])).header.method = 0;
  const dir = folder({
    "cut.zip": handMadeZip([{ name: "a", data: noise(99) }]).subarray(0, -30),
    "nested.zip": outer.toBuffer().subarray(0, -30),
    "empty.zip": "",
    "text.zip": "words ".repeat(9),
  });
  for (const [name, cause] of Object.entries({
    cut: "cut off",
    nested: "cut off",
    empty: "empty",
    text: "not a zip",
  })) {
    expect(() => Store.fromArchive(join(dir, `${name}.zip`))).toThrow(
      withCode("ERR_CORRUPT", `${name}.zip: .*${cause}`),
    );
  }
});

test("an archive that claims over a million entries is refused", () => {
  const [end64, locator] = [Buffer.alloc(56), Buffer.alloc(20)];
  end64.write("PK\x06\x06");
  end64.writeBigUInt64LE(2n ** 40n, 32);
  locator.write("PK\x06\x07");
  expect(() => Store.fromBytes(Buffer.concat([end64, locator, handMadeZip([])]))).toThrow(
    withCode("ERR_LIMIT", "1,000,000"),
  );
});
