// The one file that reaches into archiver. Its public API cannot take an entry that is already deflated,
// and drops a leading "word:" from a name. That is why its version is pinned.
import { ZipArchive } from "archiver";
import { NO_TIME } from "../../src/zip/central-directory.js";
import { TIMESTAMP_FIELD } from "../../src/zip/extra-field.js";
import { pauseIfDue } from "../base/activity.js";

/** An entry's data as it goes into the zip. */
export interface Packed {
  readonly isDeflated: boolean;
  readonly crc: number;
  readonly size: number;
  readonly packedSize: number;
  readonly chunks: Iterable<Uint8Array>;
}

/** What an entry is called and how it is marked. */
export interface EntryHeader {
  readonly name: string;
  readonly executable: boolean;
  readonly mtime: Date | undefined;
}

/** The members of compress-commons' ZipArchiveEntry that we use. */
interface ArchiveEntry {
  name: string;
  getGeneralPurposeBit(): { useUTF8ForNames(on: boolean): void; useDataDescriptor(on: boolean): void };
  setCrc(crc: number): void;
  setSize(size: number): void;
  setCompressedSize(size: number): void;
  setExtra(extra: Buffer): void;
  isZip64(): boolean;
}

/** The members of archiver's zip engine that we use. */
interface Engine {
  offset: number;
  entry(
    source: Buffer,
    data: { name: string; date: Date; mode: number; store: boolean },
    done: (error?: Error) => void,
  ): void;
  finalize(): void;
  write(chunk: Uint8Array | string): void;
  _appendBuffer(entry: ArchiveEntry): void;
  _writeLocalFileHeader(entry: ArchiveEntry): void;
  _afterAppend(entry: ArchiveEntry): void;
}

const BLOCK_BYTES = 1024 * 1024;
const NOTHING = Buffer.alloc(0);

/** Writes a zip to `sink`, in blocks that the sink may keep. */
export class ZipWriter {
  readonly #engine: Engine;
  readonly #sink: (block: Buffer) => void;
  #block = Buffer.allocUnsafe(BLOCK_BYTES);
  #used = 0;

  constructor(sink: (block: Buffer) => void) {
    this.#sink = sink;
    this.#engine = (new ZipArchive() as unknown as { _module: { engine: Engine } })._module.engine;
    // The engine writes a header field by field; through two streams, that costs more than deflating an icon.
    this.#engine.write = (chunk) => this.#write(typeof chunk === "string" ? Buffer.from(chunk) : chunk);
  }

  /** Writes an entry. It gives a promise only for a large one, which is written with pauses. */
  add(header: EntryHeader, packed: Packed): Promise<void> | undefined {
    const entry = this.#begin(header, packed);
    if (packed.packedSize > 16 * BLOCK_BYTES) return this.#addLarge(entry, packed);
    for (const chunk of packed.chunks) this.#write(chunk);
    this.#engine._afterAppend(entry);
    return undefined;
  }

  async #addLarge(entry: ArchiveEntry, packed: Packed): Promise<void> {
    for (const chunk of packed.chunks) {
      this.#write(chunk);
      await pauseIfDue();
    }
    this.#engine._afterAppend(entry);
  }

  /** Writes the local header. */
  #begin({ name, executable, mtime }: EntryHeader, packed: Packed): ArchiveEntry {
    const engine = this.#engine;
    let begun: ArchiveEntry | undefined;
    engine._appendBuffer = (entry) => {
      entry.name = name;
      entry.getGeneralPurposeBit().useUTF8ForNames(Buffer.byteLength(name) !== name.length);
      entry.getGeneralPurposeBit().useDataDescriptor(false);
      entry.setCrc(packed.crc);
      entry.setSize(packed.size);
      entry.setCompressedSize(packed.packedSize);
      // A reader takes the 64-bit data descriptor of a large entry only if its local header has the zip64 field.
      if (entry.isZip64()) entry.setExtra(extraField(0x0001, Buffer.alloc(16)));
      else if (mtime) entry.setExtra(timestamp(mtime));
      engine._writeLocalFileHeader(entry);
      begun = entry;
    };
    const data = {
      name: "entry",
      date: mtime ?? new Date(NO_TIME),
      mode: executable ? 0o755 : 0o644,
      store: !packed.isDeflated,
    };
    engine.entry(NOTHING, data, (error) => {
      if (error) throw error;
    });
    return begun as ArchiveEntry;
  }

  /** Writes the central directory, and returns the size of the zip. */
  finish(): number {
    this.#engine.finalize();
    this.#sink(this.#block.subarray(0, this.#used));
    return this.#engine.offset;
  }

  #write(chunk: Uint8Array): void {
    this.#engine.offset += chunk.length;
    for (let rest = chunk; ; ) {
      const room = BLOCK_BYTES - this.#used;
      this.#block.set(rest.length > room ? rest.subarray(0, room) : rest, this.#used);
      this.#used += Math.min(rest.length, room);
      if (rest.length <= room) return;
      this.#sink(this.#block);
      [this.#block, this.#used, rest] = [Buffer.allocUnsafe(BLOCK_BYTES), 0, rest.subarray(room)];
    }
  }
}

/** The DOS time of a header has no zone and counts in twos of seconds; this field is exact. */
function timestamp(mtime: Date): Buffer {
  const data = Buffer.from([1, 0, 0, 0, 0]);
  data.writeUInt32LE(Math.min(Math.max(Math.floor(mtime.getTime() / 1000), 0), 2 ** 32 - 1), 1);
  return extraField(TIMESTAMP_FIELD, data);
}

function extraField(headerId: number, data: Buffer): Buffer {
  const head = Buffer.alloc(4);
  head.writeUInt16LE(headerId, 0);
  head.writeUInt16LE(data.length, 2);
  return Buffer.concat([head, data]);
}
