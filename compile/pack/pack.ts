import { ZassetsError } from "../../src/errors.js";
import { bufferContent, type Content } from "../../src/fs/content.js";
import { MAX_ENTRIES, MIB } from "../../src/limits.js";
import { brotliEntry, filledEntry, linkedEntry, MANIFEST_ENTRY } from "../../src/pack/layout.js";
import { formatManifest } from "../../src/pack/manifest.js";
import { tooManyEntries } from "../../src/zip/end-record.js";
import type { Build } from "../build.js";
import type { BuildFile } from "../build-file.js";
import type { PackContents } from "../link/link.js";
import type { Settings } from "../options.js";
import { type Compressed, Compressor, IN_MEMORY_BYTES } from "./compress.js";
import type { EntryHeader } from "./zip-writer.js";

interface Entry extends EntryHeader {
  readonly content: Content;
  /** One of the pack's own files, not one of its hidden entries. */
  readonly isListed: boolean;
}

/** How many bytes may be read and compressed ahead of the entry that is being written. */
const AHEAD_BYTES = 40 * MIB;

/** The time that a file has in the pack. */
export function timeOf(file: BuildFile, { mtime }: Settings): Date | undefined {
  return mtime === "keep" ? file.mtime : mtime === undefined ? undefined : new Date(mtime);
}

/** Writes the pack to `sink`, with `namePrefix` before every entry's name, and returns its size. */
export async function pack(
  contents: PackContents,
  build: Build,
  sink: (block: Buffer) => void,
  namePrefix = "",
): Promise<number> {
  const { settings, report, cache } = build;
  const entries = entriesOf(contents, settings);
  if (entries.length > MAX_ENTRIES) throw tooManyEntries("The pack", entries.length);
  const compressor = new Compressor(cache, settings);
  const step = report.stage("pack", entries.length);
  const ahead: (Compressed | Promise<Compressed> | undefined)[] = [];
  let aheadBytes = 0;
  const costOf = ({ content }: Entry): number => Math.min(content.size, IN_MEMORY_BYTES) + 1024;
  const workAhead = (): void => {
    for (let entry = entries[ahead.length]; entry && aheadBytes < AHEAD_BYTES; entry = entries[ahead.length]) {
      const work = compressor.compress(entry.content, entry.name !== MANIFEST_ENTRY);
      // A failure is thrown when its entry's turn comes.
      if (work instanceof Promise) work.catch(() => {});
      ahead.push(work);
      aheadBytes += costOf(entry);
    }
  };

  workAhead();
  const zip = new (await import("./zip-writer.js")).ZipWriter(sink);
  let count = entries.length;
  for (const [index, entry] of entries.entries()) {
    workAhead();
    const work = ahead[index] as Compressed | Promise<Compressed>;
    const { entry: packed, brotli } = work instanceof Promise ? await work : work;
    ahead[index] = undefined;
    aheadBytes -= costOf(entry);
    zip.add({ ...entry, name: checked(namePrefix + entry.name) }, packed);
    if (brotli)
      zip.add({ name: checked(namePrefix + brotliEntry(entry.name)), executable: false, mtime: entry.mtime }, brotli);
    if (brotli && ++count > MAX_ENTRIES) throw tooManyEntries("The pack", count);
    if (entry.isListed) report.events.onFile?.({ path: entry.name, size: packed.size });
    step();
  }
  return zip.finish();
}

function entriesOf({ files, links }: PackContents, settings: Settings): Entry[] {
  const listed: Entry[] = [];
  const hidden: Entry[] = [];
  const hide = (name: string, content: Content, mtime: Date | undefined): number =>
    hidden.push({ name, content, mtime, executable: false, isListed: false });
  for (const file of files) {
    const { path, content, executable, linked, filled } = file;
    const mtime = timeOf(file, settings);
    listed.push({ name: path, content, executable, mtime, isListed: true });
    if (linked) hide(linkedEntry(path), linked, mtime);
    // A small page gains too little from compression to be kept twice.
    if (filled && filled.size > 256) hide(filledEntry(path), filled, mtime);
  }
  hide(
    MANIFEST_ENTRY,
    bufferContent(Buffer.from(formatManifest(links))),
    typeof settings.mtime === "number" ? new Date(settings.mtime) : undefined,
  );
  return [...listed, ...hidden];
}

function checked(name: string): string {
  if (name.length < 16384 || Buffer.byteLength(name) <= 0xffff) return name;
  throw new ZassetsError(
    "ERR_LIMIT",
    `${name.slice(0, 80)}…: the path is longer than the 65,535 bytes that a zip can hold. Shorten it.`,
  );
}
