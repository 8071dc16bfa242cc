import { ZassetsError } from "../../src/errors.js";
import { bufferContent, type Content } from "../../src/fs/content.js";
import { MAX_ENTRIES, MIB } from "../../src/limits.js";
import {
  brotliEntry,
  deltaEntry,
  filledEntry,
  linkedEntry,
  MANIFEST_ENTRY,
  VIEWS_FOLDER,
} from "../../src/pack/layout.js";
import { formatManifest } from "../../src/pack/manifest.js";
import { tooManyEntries } from "../../src/zip/end-record.js";
import { GZIP_OVERHEAD } from "../../src/zip/gzip.js";
import type { BuildFile } from "../base/file.js";
import type { PackContents } from "../link/pack-contents.js";
import { type Compressed, type Compressor, type Demand, IN_MEMORY_BYTES } from "./compress.js";
import type { PackNeeds } from "./needs.js";
import type { EntryHeader, ZipWriter } from "./zip-writer.js";

interface Entry extends EntryHeader {
  readonly content: Content;
  /** One of the pack's own files, not one of its hidden entries. */
  readonly isListed: boolean;
  readonly demand: Demand;
}

/** How many bytes are read and compressed together. It decides the order of entries, so it is part of what makes packs equal. */
const BATCH_BYTES = 40 * MIB;

/** Thousands of small files are compressed in one go, with a pause this often to give the threads more work. */
const PAUSE_EVERY = 128;

const ICON_BYTES = 16 * 1024;

/** The time that a file has in the pack. */
export function timeOf(file: BuildFile, { mtime }: PackNeeds["settings"]): Date | undefined {
  return mtime === "keep" ? file.mtime : mtime === undefined ? undefined : new Date(mtime);
}

/** Writes the pack to `sink`, with `namePrefix` before every entry's name, and returns its size. */
export async function pack(
  contents: PackContents,
  build: PackNeeds,
  sink: (block: Buffer) => void,
  namePrefix = "",
): Promise<number> {
  const { settings, diagnostics, compressor } = build;
  const entries = entriesOf(contents, settings);
  if (entries.length > MAX_ENTRIES) throw tooManyEntries("The pack", entries.length);

  const step = diagnostics.stage("pack", entries.length);
  let zip: ZipWriter | undefined;
  let count = entries.length;
  for (const batch of batchesOf(entries)) {
    const work = await startAll(batch, compressor);
    zip ??= new (await import("./zip-writer.js")).ZipWriter(sink);
    for (const [index, entry] of batch.entries()) {
      const { entry: result, brotli } = work.get(entry) as Compressed;
      const packed = result instanceof Promise ? await result : result;
      const adding = zip.add({ ...entry, name: checked(namePrefix + entry.name) }, packed);
      if (adding) await adding;
      if (entry.isListed) diagnostics.events.onFile?.({ path: entry.name, size: packed.size });
      if (entry.isListed)
        diagnostics.encoded(entry.name, "gzip", packed.isDeflated ? packed.packedSize + GZIP_OVERHEAD : packed.size);
      if (!brotli) step();
      if (index % PAUSE_EVERY === PAUSE_EVERY - 1) await new Promise(setImmediate);
    }
    // Brotli takes longest, so its copies come last, and the cache is written meanwhile.
    if (batch.at(-1) === entries.at(-1)) build.cache.close();
    for (const entry of batch) {
      const pending = work.get(entry)?.brotli;
      const copy = pending && (await pending.finally(step));
      if (!copy) continue;
      if (entry.isListed) diagnostics.encoded(entry.name, "brotli", copy.size);
      if (++count > MAX_ENTRIES) throw tooManyEntries("The pack", count);
      await zip.add(
        { name: checked(namePrefix + brotliEntry(entry.name)), executable: false, mtime: entry.mtime },
        copy,
      );
    }
  }
  return (zip as ZipWriter).finish();
}

function* batchesOf(entries: readonly Entry[]): Generator<Entry[]> {
  let batch: Entry[] = [];
  let bytes = 0;
  for (const entry of entries) {
    batch.push(entry);
    bytes += Math.min(entry.content.size, IN_MEMORY_BYTES) + 1024;
    if (bytes < BATCH_BYTES && entry !== entries.at(-1)) continue;
    yield batch;
    [batch, bytes] = [[], 0];
  }
}

/** The largest go first, so that the threads finish together. */
async function startAll(batch: readonly Entry[], compressor: Compressor): Promise<Map<Entry, Compressed>> {
  const work = new Map<Entry, Compressed>();
  for (const entry of batch.toSorted((a, b) => b.content.size - a.content.size)) {
    const started = compressor.compress(entry.content, isIcon(entry) ? "seldom" : entry.demand);
    // A failure is thrown when its entry's turn comes.
    for (const result of [started.entry, started.brotli]) if (result instanceof Promise) result.catch(() => {});
    work.set(entry, started);
    if (work.size % PAUSE_EVERY === 0) await new Promise(setImmediate);
  }
  return work;
}

/** A pack may have thousands, of which a visitor gets a few, and the best brotli saves each some fifty bytes. */
function isIcon({ name, content, demand }: Entry): boolean {
  return demand === "often" && content.size <= ICON_BYTES && /\.(?:svg|ico|bmp)$/i.test(name);
}

function entriesOf({ files, views = [], ...manifest }: PackContents, settings: PackNeeds["settings"]): Entry[] {
  const listed: Entry[] = [];
  const hidden: Entry[] = [];
  const hide = (name: string, content: Content, mtime: Date | undefined, demand: Demand): void => {
    hidden.push({ name, content, mtime, demand, executable: false, isListed: false });
  };
  for (const file of files) {
    const { path, content, executable, linked, filled } = file;
    const mtime = timeOf(file, settings);
    listed.push({ name: path, content, executable, mtime, isListed: true, demand: file.demand?.byPath ?? "often" });
    if (linked) hide(linkedEntry(path), linked, mtime, file.demand?.linked ?? "often");
    for (const [dictionary, delta] of file.deltas ?? []) hide(deltaEntry(path, dictionary), delta, mtime, "never");
    // A small page gains too little from compression to be kept twice.
    if (filled && filled.size > 256) hide(filledEntry(path), filled, mtime, "often");
  }
  for (const view of views) hide(VIEWS_FOLDER + view.path, view.content, timeOf(view, settings), "never");
  hide(
    MANIFEST_ENTRY,
    bufferContent(Buffer.from(formatManifest(manifest))),
    typeof settings.mtime === "number" ? new Date(settings.mtime) : undefined,
    "never",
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
