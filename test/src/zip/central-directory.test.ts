import { createHash } from "node:crypto";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Store } from "zassets";
import { withCode } from "../../support/errors.js";
import { noise } from "../../support/images.js";
import { read, samples } from "../../support/project.js";
import { handMadeZip } from "../../support/zips.js";

test("archives from other tools read as expected.json says", (context) => {
  const dir = samples("zips")(context);
  const expected = Object.entries(JSON.parse(read(dir, "expected.json")));
  expect(expected.length).toBeGreaterThan(20);
  for (const [name, { files, refuse }] of expected) {
    const hashes = () => {
      const store = Store.fromArchive(join(dir, name));
      return Object.fromEntries(
        store.list().map((path) => [path, createHash("sha256").update(store.read(path)).digest("hex")]),
      );
    };
    if (refuse) expect(hashes, name).toThrow(withCode("ERR_UNSUPPORTED", `${name}.*${refuse}`));
    else expect(hashes(), name).toEqual(files);
  }
});

test("entries that share their data are refused", () => {
  expect(() => Store.fromBytes(handMadeZip([{ name: "a", data: noise(999), copies: 50 }]))).toThrow(
    withCode("ERR_CORRUPT", "overlap"),
  );
});
