import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { MemoryFS } from "zassets";
import { generate } from "zassets/compile";
import { withCode } from "../../support/errors.js";
import { noise } from "../../support/images.js";
import { folder } from "../../support/project.js";

test("a pack over 256 MiB is not embedded", async () => {
  const inputs = new MemoryFS({ big: Buffer.alloc(257 * 2 ** 20, noise(1_000_003)) });
  const output = join(folder(), "a.js");
  await expect(generate({ inputs, output, embed: true, cache: false })).rejects.toEqual(
    withCode("ERR_LIMIT", "zip beside the module"),
  );
  expect(existsSync(output)).toBe(false);
});
