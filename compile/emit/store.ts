import { tmpdir } from "node:os";
import { join } from "node:path";
import { MAX_EMBEDDED_BYTES } from "../../src/limits.js";
import { Archive } from "../../src/pack/archive.js";
import { Store } from "../../src/store.js";
import { Spool } from "../base/spool.js";
import type { PackContents } from "../link/pack-contents.js";
import type { PackNeeds } from "../pack/needs.js";
import { pack } from "../pack/pack.js";

/** Packs into memory or, for a large pack, into a temporary file, and opens the result. */
export async function emitStore(contents: PackContents, build: PackNeeds): Promise<Store> {
  if (contents.files.reduce((sum, { content }) => sum + content.size, 0) <= MAX_EMBEDDED_BYTES / 4) {
    const blocks: Buffer[] = [];
    await pack(contents, build, (block) => blocks.push(block));
    return Store.fromBytes(Buffer.concat(blocks));
  }
  const spool = new Spool(join(tmpdir(), "pack"));
  try {
    await pack(contents, build, (block) => spool.write(block));
    return Store.fromOpenArchive(new Archive(spool.finish()));
  } finally {
    spool.discard();
  }
}
