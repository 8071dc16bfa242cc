import { expect, test } from "vitest";
import { Store } from "zassets";
import { withCode } from "../../support/errors.js";
import { handMadeZip } from "../../support/zips.js";

test("an entry that inflates past its declared size, or claims more than it can hold, is corrupt", async () => {
  for (const size of [10, 5_000_000, 900_000_000]) {
    const asset = Store.fromBytes(handMadeZip([{ name: "a", data: Buffer.alloc(6_000_000), size }])).open("a");
    expect(() => asset.bytes()).toThrow(withCode("ERR_CORRUPT", "size"));
    await expect(asset.stream().toArray()).rejects.toEqual(withCode("ERR_CORRUPT", "size"));
  }
});
