import { hash } from "node:crypto";
import { messageOf } from "../../src/errors.js";
import type { FileFacts } from "../../src/fs/asset.js";
import { digestOf } from "../../src/fs/content.js";
import type { ByteSource } from "../../src/io/byte-source.js";
import { MAX_READ_BYTES } from "../../src/limits.js";
import { TRAILERS } from "../../src/pack/trailer.js";
import { normalizePath } from "../../src/paths.js";
import type { Verdict } from "./verdict.js";

/**
 * Checks that other zip software reads what we do. adm-zip misreads some sound zips from other tools,
 * so a difference is a fault only in a pack of ours.
 */
export async function readWithAdmZip(
  zip: ByteSource,
  sound: ReadonlyMap<string, FileFacts>,
  isOurs: boolean,
  verdict: Verdict,
): Promise<void> {
  const report = (file: string, message: string): void =>
    isOurs ? verdict.fault(file, message) : verdict.warn(file, message);
  if (zip.size > MAX_READ_BYTES) {
    verdict.warn(
      zip.name,
      "the second reader, adm-zip, holds a whole zip in memory, so it was not run on one over 1 GiB.",
    );
    return;
  }
  const { default: AdmZip } = await import("adm-zip");
  let entries: Map<string, { getData(): Buffer }>;
  try {
    const all = new AdmZip(Buffer.from(zip.read(0, zip.size))).getEntries();
    entries = new Map(all.map((entry) => [normalizePath(entry.rawEntryName.toString()), entry]));
  } catch (error) {
    report(zip.name, `adm-zip cannot open it: ${messageOf(error)}.`);
    return;
  }
  for (const [path, { content }] of sound) {
    if (content.size > MAX_READ_BYTES) continue;
    try {
      const bytes = (entries.get(path) ?? entries.get(TRAILERS.zgok.namePrefix + path))?.getData();
      if (!bytes) report(path, "adm-zip does not find it.");
      else if (hash("sha256", bytes) !== digestOf(content, "sha256").toString("hex"))
        report(path, "adm-zip reads other bytes from it.");
    } catch (error) {
      report(path, `adm-zip cannot read it: ${messageOf(error)}.`);
    }
  }
}
