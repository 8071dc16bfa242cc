import { crc32, inflateRawSync } from "node:zlib";
import { codeOf, corrupt, isOurError, messageOf, ZassetsError } from "../errors.js";
import type { Content } from "../fs/content.js";
import { type ByteSource, chunksOf, sliceSource, streamOf } from "../io/byte-source.js";
import { STREAM_OVER_BYTES } from "../limits.js";
import { HIDDEN_FOLDER } from "../pack/layout.js";
import type { ZipEntry } from "./central-directory.js";
import { gzipContent } from "./gzip.js";
import { inflateChunks, inflateStream } from "./inflate.js";

const LOCAL_SIGNATURE = 0x04034b50;
const LOCAL_SIZE = 30;
const [SLASH, BACKSLASH] = [0x2f, 0x5c];
const [STORED, DEFLATED] = [0, 8];
const METHOD_NAMES: Record<number, string> = { 9: "deflate64", 12: "bzip2", 14: "LZMA", 93: "zstd", 95: "xz" };

/** Deflate cannot expand by more than this, so a larger claim need not be believed. */
const MAX_DEFLATE_RATIO = 1032;

/** The bytes of one zip entry, checked against its size and CRC whenever they are read. */
export class EntryContent implements Content {
  readonly size: number;
  readonly checksum: string;
  readonly gzip?: Content;
  brotli?: Content;
  readonly #entry: ZipEntry;
  readonly #archive: ByteSource;
  readonly #path: string;
  #data: ByteSource | undefined;
  #verified: Promise<void> | undefined;

  /** `archive` ends where the central directory begins. */
  constructor(archive: ByteSource, entry: ZipEntry, path: string) {
    this.size = entry.uncompressedSize;
    this.checksum = `${entry.crc32.toString(16).padStart(8, "0")}-${this.size.toString(16)}`;
    this.#entry = entry;
    this.#archive = archive;
    this.#path = path;
    if (entry.compressionMethod === DEFLATED && entry.compressedSize < this.size) {
      this.gzip = gzipContent(entry, {
        data: () => this.#locate(),
        check: () => this.bytes(),
        verify: () => this.#verify(),
      });
    }
  }

  bytes(): Buffer {
    const data = this.#locate();
    const raw = data.read(0, data.size);
    try {
      const options = { maxOutputLength: this.size || 1, chunkSize: Math.min(this.size + 64, STREAM_OVER_BYTES) };
      const bytes = this.#isStored ? Buffer.from(raw) : inflateRawSync(raw, options);
      this.#check(bytes.length, crc32(bytes));
      return bytes;
    } catch (error) {
      throw this.#explain(error);
    }
  }

  *chunks(): Generator<Buffer> {
    if (this.size <= STREAM_OVER_BYTES) return yield this.bytes();
    const raw = chunksOf(this.#locate());
    const tally = this.#tally();
    try {
      for (const chunk of this.#isStored ? raw : inflateChunks(raw)) yield tally.add(chunk);
      tally.end();
    } catch (error) {
      throw this.#explain(error);
    }
  }

  async *stream(start: number, end: number): AsyncGenerator<Buffer> {
    if (this.size <= STREAM_OVER_BYTES) return yield this.bytes().subarray(start, end);
    if (start === 0 && end === this.size) return yield* this.#checkedStream();
    // A CRC covers the whole entry, so a part is good only once all of it has been checked.
    await this.#verify();
    if (this.#isStored) return yield* streamOf(this.#locate(), start, end);
    let at = 0;
    for await (const chunk of this.#checkedStream()) {
      if (at + chunk.length > start) yield chunk.subarray(Math.max(start - at, 0), end - at);
      at += chunk.length;
      if (at >= end) return;
    }
  }

  async *#checkedStream(): AsyncGenerator<Buffer> {
    const raw = streamOf(this.#locate());
    const tally = this.#tally();
    try {
      for await (const chunk of this.#isStored ? raw : inflateStream(raw)) yield tally.add(chunk);
      tally.end();
    } catch (error) {
      throw this.#explain(error);
    }
  }

  /** Reads the entry through, once for all who ask. */
  #verify(): Promise<void> {
    this.#verified ??= (async (): Promise<void> => {
      for await (const _chunk of this.#checkedStream());
    })();
    return this.#verified;
  }

  /** Checks the CRC as soon as the declared size is reached, so a damaged entry never comes out whole. */
  #tally(): { add(chunk: Buffer): Buffer; end(): void } {
    let [size, crc] = [0, 0];
    return {
      add: (chunk) => {
        size += chunk.length;
        crc = crc32(chunk, crc);
        if (size >= this.size) this.#check(size, crc);
        return chunk;
      },
      end: () => this.#check(size, crc),
    };
  }

  #check(size: number, crc: number): void {
    if (size !== this.size) throw this.#wrongSize();
    if (crc !== this.#entry.crc32) throw corrupt(this.#where, "the entry is corrupt: its CRC is wrong");
  }

  get #where(): string {
    return `${this.#archive.name}: ${this.#path}`;
  }

  get #isStored(): boolean {
    return this.#entry.compressionMethod === STORED || this.#entry.compressedSize === 0;
  }

  /** Finds the data behind the local file header (4.3.7). */
  #locate(): ByteSource {
    if (this.#data) return this.#data;
    this.#checkSupported();
    const { localHeaderOffset, fileName, compressedSize } = this.#entry;
    const headerSize = LOCAL_SIZE + fileName.length;
    const misplaced = (): Error => corrupt(this.#where, "the entry is corrupt: its header does not match the index");
    if (localHeaderOffset + headerSize > this.#archive.size) throw misplaced();
    const header = this.#archive.read(localHeaderOffset, headerSize);
    const start = localHeaderOffset + headerSize + header.readUInt16LE(28); // extra field length
    const named = header.readUInt16LE(26) === fileName.length && this.#isNamed(header.subarray(LOCAL_SIZE));
    if (header.readUInt32LE(0) !== LOCAL_SIGNATURE || !named || start + compressedSize > this.#archive.size) {
      throw misplaced();
    }
    if (this.#isStored ? this.size !== compressedSize : this.size > compressedSize * MAX_DEFLATE_RATIO) {
      throw this.#wrongSize();
    }
    this.#data = sliceSource(this.#archive, start, compressedSize);
    return this.#data;
  }

  /** Tools that write `\` for `/` do not always do so in both headers. In a path that keeps its `\`, the two must agree. */
  #isNamed(localName: Buffer): boolean {
    const { fileName } = this.#entry;
    if (localName.equals(fileName)) return true;
    // Only other tools are sloppy. In a pack of ours, that is damage.
    if (localName.includes(HIDDEN_FOLDER)) return false;
    return (
      !this.#path.includes("\\") &&
      fileName.every(
        (byte, at) => byte === localName[at] || byte === BACKSLASH || (byte === SLASH && localName[at] === BACKSLASH),
      )
    );
  }

  #checkSupported(): void {
    const { generalPurposeBitFlag, compressionMethod: method } = this.#entry;
    if (generalPurposeBitFlag & 1) {
      const cause = "the entry is protected by a password. Zip it again without one.";
      throw new ZassetsError("ERR_UNSUPPORTED", `${this.#where}: ${cause}`);
    }
    if (method !== STORED && method !== DEFLATED) {
      const cause = `compression method ${METHOD_NAMES[method] ?? method} is not supported. Zip it again with deflate.`;
      throw new ZassetsError("ERR_UNSUPPORTED", `${this.#where}: ${cause}`);
    }
  }

  #wrongSize(): Error {
    return corrupt(
      this.#where,
      `the entry is corrupt: it does not have the size of ${this.size} bytes that it declares`,
    );
  }

  #explain(error: unknown): unknown {
    if (isOurError(error)) return error;
    if (codeOf(error) === "ERR_BUFFER_TOO_LARGE") return this.#wrongSize();
    return codeOf(error)?.startsWith("Z_") ? corrupt(this.#where, `the entry is corrupt: ${messageOf(error)}`) : error;
  }
}
