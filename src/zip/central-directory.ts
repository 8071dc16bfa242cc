// Not supported: encryption, split archives, and methods other than store and deflate.

import { corrupt } from "../errors.js";
import type { ByteSource } from "../io/byte-source.js";
import { MAX_ENTRIES, MIB } from "../limits.js";
import { CENTRAL_SIGNATURE, CENTRAL_SIZE, locateDirectory, readUInt64, tooManyEntries } from "./end-record.js";
import { decodeEntryName } from "./entry-name.js";
import { extraField, TIMESTAMP_FIELD } from "./extra-field.js";

/** A central directory header (4.3.12). */
export interface ZipEntry {
  readonly fileName: Buffer;
  readonly generalPurposeBitFlag: number;
  readonly compressionMethod: number;
  readonly crc32: number;
  readonly compressedSize: number;
  readonly uncompressedSize: number;
  /** From the start of the source, not of the archive. */
  readonly localHeaderOffset: number;
  readonly mode: number;
  readonly mtime: Date | undefined;
}

const NOT_ASCII = /[\x80-\xff]/;
const ZIP64_FIELD = 0x0001;
const IN_ZIP64_FIELD = 0xffffffff;
const UNIX_HOSTS = [3, 19];
const [TYPE_MASK, TYPE_FOLDER, TYPE_LINK] = [0o170000, 0o040000, 0o120000];

/** Midnight on 1 January 1980, the first DOS time, which stands for "no time". */
export const NO_TIME = Date.UTC(1980, 0, 1);

/** The index of a zip. Only names are read at first; the rest of a header is read when it is asked for. */
export class CentralDirectory {
  /** Each file's name, and where its header is. Folders and symbolic links are left out. */
  readonly files = new Map<string, number>();
  /** Where the entries' data ends. */
  readonly dataEnd: number;
  readonly #bytes: Buffer;
  readonly #shift: number;
  readonly #name: string;

  constructor(source: ByteSource) {
    const { start, size, entryCount, shift } = locateDirectory(source);
    if (size > 2 ** 31) throw corrupt(source.name, "the zip's central directory is damaged");
    this.dataEnd = start;
    this.#bytes = source.read(start, size);
    this.#shift = shift;
    this.#name = source.name;
    this.#index(entryCount);
  }

  #index(entryCount: number): void {
    const bytes = this.#bytes;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    // Slicing one string is several times as fast as decoding each name. A string has a greatest length.
    const text = bytes.length < 256 * MIB ? bytes.toString("latin1") : "";
    let count = 0;
    let dataSize = 0;
    for (let at = 0; at < bytes.length; count++) {
      if (count === MAX_ENTRIES) throw tooManyEntries(this.#name, count + 1);
      const nameStart = at + CENTRAL_SIZE;
      if (nameStart > bytes.length || view.getUint32(at, true) !== CENTRAL_SIGNATURE) throw this.#damaged();
      const nameEnd = nameStart + view.getUint16(at + 28, true); // file name length
      const extraEnd = nameEnd + view.getUint16(at + 30, true); // extra field length
      const next = extraEnd + view.getUint16(at + 32, true); // file comment length
      if (next > bytes.length) throw this.#damaged();

      let name = text.slice(nameStart, nameEnd) || bytes.toString("latin1", nameStart, nameEnd);
      if (extraEnd > nameEnd || NOT_ASCII.test(name)) {
        name = decodeEntryName(bytes.subarray(nameStart, nameEnd), bytes.subarray(nameEnd, extraEnd));
      }
      const type = this.#unixMode(at) & TYPE_MASK;
      if (type !== TYPE_FOLDER && type !== TYPE_LINK && !name.endsWith("/")) this.files.set(name, at);
      const compressedSize = view.getUint32(at + 20, true);
      dataSize += compressedSize === IN_ZIP64_FIELD ? this.entry(at).compressedSize : compressedSize;
      at = next;
    }
    // Tools that do not know zip64 let the count wrap.
    if (count !== entryCount && count % 0x10000 !== entryCount) throw this.#damaged();
    // Entries that share their data are how a small archive unpacks to terabytes.
    if (dataSize > this.dataEnd) throw corrupt(this.#name, "the zip's entries overlap, or claim more than it holds");
  }

  /** Reads the header at a position that `files` gives. */
  entry(at: number): ZipEntry {
    const bytes = this.#bytes;
    const nameEnd = at + CENTRAL_SIZE + bytes.readUInt16LE(at + 28);
    const extra = bytes.subarray(nameEnd, nameEnd + bytes.readUInt16LE(at + 30));
    const zip64 = extraField(extra, ZIP64_FIELD);
    let zip64At = 0;
    // The zip64 field (4.5.3) holds only the values that did not fit, in the order of the calls below.
    const wide = (offset: number): number => {
      const value = bytes.readUInt32LE(at + offset);
      if (value !== IN_ZIP64_FIELD || !zip64) return value;
      if (zip64At + 8 > zip64.length) throw this.#damaged();
      zip64At += 8;
      return readUInt64(zip64, zip64At - 8);
    };
    return {
      fileName: bytes.subarray(at + CENTRAL_SIZE, nameEnd),
      generalPurposeBitFlag: bytes.readUInt16LE(at + 8),
      compressionMethod: bytes.readUInt16LE(at + 10),
      crc32: bytes.readUInt32LE(at + 16),
      uncompressedSize: wide(24),
      compressedSize: wide(20),
      localHeaderOffset: wide(42) + this.#shift,
      mode: this.#unixMode(at) & 0o777 || 0o644,
      mtime: readTime(bytes.readUInt16LE(at + 14), bytes.readUInt16LE(at + 12), extra),
    };
  }

  /** The high half of the external file attributes, where "version made by" names a Unix host. */
  #unixMode(at: number): number {
    const bytes = this.#bytes;
    return UNIX_HOSTS.includes(bytes[at + 5] as number)
      ? (bytes[at + 40] as number) | ((bytes[at + 41] as number) << 8)
      : 0;
  }

  #damaged(): Error {
    return corrupt(this.#name, "the zip's central directory is damaged");
  }
}

/** A DOS time has no zone. Reading it as UTC gives the same answer on every machine. */
function readTime(date: number, time: number, extra: Buffer): Date | undefined {
  const stamp = extraField(extra, TIMESTAMP_FIELD);
  if (stamp && stamp.length >= 5 && stamp.readUInt8(0) & 1) return new Date(stamp.readUInt32LE(1) * 1000);
  const [year, month, day] = [1980 + (date >> 9), ((date >> 5) & 15) - 1, date & 31];
  const moment = Date.UTC(year, month, day, time >> 11, (time >> 5) & 63, (time & 31) * 2);
  return moment > NO_TIME ? new Date(moment) : undefined;
}
