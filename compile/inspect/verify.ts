import { createHash } from "node:crypto";
import { pipeline } from "node:stream/promises";
import { createBrotliDecompress } from "node:zlib";
import { isOurError, messageOf } from "../../src/errors.js";
import type { FileFacts } from "../../src/fs/asset.js";
import { type Content, digestOf } from "../../src/fs/content.js";
import { brotliEntry, MANIFEST_ENTRY } from "../../src/pack/layout.js";
import { parseSumTable, SUM_TABLES } from "../../src/pack/sum-table.js";
import { escapesRoot } from "../../src/paths.js";
import type { Store } from "../../src/store.js";
import { hasherFor } from "../link/hasher.js";
import { readWithAdmZip } from "./second-reader.js";
import { Verdict } from "./verdict.js";
import { verifyLinks, warnOfDanglingReferences } from "./verify-links.js";

/** Checks all that a pack says of itself. */
export async function verifyPack(store: Store): Promise<Verdict> {
  const verdict = new Verdict();
  const { archive } = store;
  const sound = new Map<string, FileFacts>();
  for (const entry of archive.entries()) {
    try {
      const facts = archive.entry(entry) as FileFacts;
      digestOf(facts.content, "sha256");
      sound.set(entry, facts);
      if (escapesRoot(entry)) verdict.fault(entry, "its name leads out of the pack.");
    } catch (error) {
      if (!isOurError(error)) throw error;
      verdict.fault(entry, error.message.replace(`${archive.source.name}: ${entry}: `, ""));
    }
  }
  for (const [entry, { content }] of sound) {
    const copy = sound.get(brotliEntry(entry))?.content;
    const cause = copy && (await brotliFault(copy, content));
    if (cause) verdict.fault(entry, `its brotli copy ${cause}.`);
  }

  await verifySumTables(store, sound, verdict);
  await verifyLinks(store, sound, verdict);
  await warnOfDanglingReferences(store, sound, verdict);
  await readWithAdmZip(archive.source, sound, sound.has(MANIFEST_ENTRY), verdict);
  return verdict;
}

async function brotliFault(copy: Content, original: Content): Promise<string | undefined> {
  const hash = createHash("sha256");
  let size = 0;
  try {
    await pipeline(copy.stream(0, copy.size), createBrotliDecompress(), async (chunks) => {
      for await (const chunk of chunks) {
        size += chunk.length;
        if (size > original.size) throw new Error("it is longer than the file");
        hash.update(chunk);
      }
    });
  } catch (error) {
    return `is wrong (${messageOf(error)})`;
  }
  return hash.digest().equals(digestOf(original, "sha256")) ? undefined : "has other bytes";
}

async function verifySumTables(store: Store, sound: ReadonlyMap<string, FileFacts>, verdict: Verdict): Promise<void> {
  const { links } = store.archive;
  for (const [name, algorithm] of SUM_TABLES) {
    const bytes = sound.get(name)?.content.bytes();
    // In a linked pack, a table of another algorithm is just one of the user's files.
    if (!bytes || (links && name !== `sum.${links.algorithm}`)) continue;
    let table: Map<string, string>;
    try {
      table = parseSumTable(bytes, name);
    } catch (error) {
      verdict.fault(name, messageOf(error));
      continue;
    }
    const hasher = await hasherFor(algorithm);
    for (const path of table.keys()) if (!store.has(path)) verdict.fault(path, `${name} lists it, but it is missing.`);
    for (const path of store.list().filter((each) => !SUM_TABLES.has(each))) {
      const [content, listed] = [sound.get(path)?.content, table.get(path)];
      if (listed === undefined) verdict.fault(path, `${name} does not list it.`);
      else if (content && hasher.ofContent(content) !== listed)
        verdict.fault(path, `its bytes do not have the hash that ${name} gives.`);
    }
  }
}
