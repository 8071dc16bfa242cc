import AdmZip from "adm-zip";
import { expect, test } from "vitest";
import { Store } from "zassets";

test("a reader refuses a later format version by name", () => {
  const zip = new AdmZip();
  zip.addFile(".zassets/manifest.json", Buffer.from('{"version":7}'));
  expect(() => Store.fromBytes(zip.toBuffer())).toThrow(
    expect.objectContaining({ code: "ERR_FORMAT_VERSION", message: expect.stringMatching(/version 7.*Upgrade/) }),
  );
});
