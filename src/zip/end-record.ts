// Section numbers are those of PKWARE's APPNOTE.TXT 6.3.

import { corrupt, ZassetsError } from "../errors.js";
import type { ByteSource } from "../io/byte-source.js";
import { MAX_ENTRIES } from "../limits.js";

/** Where an archive's central directory is. */
export interface DirectoryLocation {
  readonly start: number;
  readonly size: number;
  readonly entryCount: number;
  /** The bytes before the archive, which its offsets do not count. */
  readonly shift: number;
}

const END_SIGNATURE = Buffer.from("PK\x05\x06", "latin1");
const END_SIZE = 22;
const LOCATOR_SIGNATURE = 0x07064b50;
const LOCATOR_SIZE = 20;
const END64_SIGNATURE = 0x06064b50;
const END64_SIZE = 56;

/** The signature of a central directory header. */
export const CENTRAL_SIGNATURE = 0x02014b50;

/** The size of a central directory header, without its name, extra field and comment. */
export const CENTRAL_SIZE = 46;

/** A comment takes up to 64 KiB; the rest is room for bytes after the archive, such as a signature. */
const SEARCHED_TAILS = [1024, 1024 * 1024];

/** Reads a little-endian 64-bit size. Past 2^53 it is inexact, and far larger than any file. */
export function readUInt64(bytes: Buffer, at: number): number {
  return bytes.readUInt32LE(at) + bytes.readUInt32LE(at + 4) * 2 ** 32;
}

/** Finds the central directory from the end of central directory record (4.3.16). */
export function locateDirectory(source: ByteSource): DirectoryLocation {
  let sawRecord = false;
  let empty: DirectoryLocation | undefined;
  for (const tailSize of SEARCHED_TAILS) {
    const tailStart = Math.max(source.size - tailSize, 0);
    const tail = source.read(tailStart, source.size - tailStart);
    // A comment may hold the signature too, so each candidate has to lead to a directory.
    for (let at = tail.length - END_SIZE; at >= 0; at--) {
      at = tail.lastIndexOf(END_SIGNATURE, at);
      if (at < 0) break;
      sawRecord = true;
      const location = readEnd(source, tail.subarray(at), tailStart + at);
      // Any 22 bytes can pass for an empty archive, so that is the last resort.
      if (location?.size) return checkNotNested(source, location);
      empty ??= location;
    }
  }
  if (empty && !startsWithEntry(source, 0)) return empty;
  if (sawRecord) throw corrupt(source.name, "the zip's central directory is damaged or cut off");
  if (startsWithEntry(source, 0)) throw corrupt(source.name, "the zip is cut off: its central directory is missing");
  const cause = source.size === 0 ? "it is empty, so it is not a zip" : "it is not a zip archive, or it is cut off";
  throw new ZassetsError("ERR_CORRUPT", `${source.name}: ${cause}. Name a pack that zassets or a zip tool made.`);
}

function readEnd(source: ByteSource, record: Buffer, position: number): DirectoryLocation | undefined {
  const end64 = readEnd64(source, position);
  const diskNumber = end64 ? end64.record.readUInt32LE(16) : record.readUInt16LE(4);
  const entryCount = end64 ? readUInt64(end64.record, 32) : record.readUInt16LE(10);
  const size = end64 ? readUInt64(end64.record, 40) : record.readUInt32LE(12);
  const offset = end64 ? readUInt64(end64.record, 48) : record.readUInt32LE(16);
  if (end64 && entryCount > MAX_ENTRIES) throw tooManyEntries(source.name, entryCount);
  const start = (end64?.position ?? position) - size;
  if (start < offset || entryCount * CENTRAL_SIZE > size) return undefined;
  const plausible =
    size === 0
      ? position === 0 || record.length === END_SIZE
      : source.read(start, 4).readUInt32LE(0) === CENTRAL_SIGNATURE;
  if (!plausible) return undefined;
  if (diskNumber !== 0) {
    throw new ZassetsError("ERR_UNSUPPORTED", `${source.name}: the zip is split over several files. Join them first.`);
  }
  return { start, size, entryCount, shift: start - offset };
}

/** The zip64 end record (4.3.14), by way of its locator (4.3.15). */
function readEnd64(source: ByteSource, endPosition: number): { record: Buffer; position: number } | undefined {
  const locatorPosition = endPosition - LOCATOR_SIZE;
  if (locatorPosition < END64_SIZE) return undefined;
  const locator = source.read(locatorPosition, LOCATOR_SIZE);
  if (locator.readUInt32LE(0) !== LOCATOR_SIGNATURE) return undefined;
  // With bytes before the archive the stated offset is short, but the record still precedes its locator.
  for (const position of [locatorPosition - END64_SIZE, readUInt64(locator, 8)]) {
    if (position > locatorPosition - END64_SIZE) continue;
    const record = source.read(position, END64_SIZE);
    if (record.readUInt32LE(0) === END64_SIGNATURE) return { record, position };
  }
  return undefined;
}

/** A zip that is cut off may end in a zip that it stored. That one's files are not its own. */
function checkNotNested(source: ByteSource, location: DirectoryLocation): DirectoryLocation {
  for (let at = 0; at < location.shift && startsWithEntry(source, at); ) {
    const header = source.read(at, 30);
    at += 30 + header.readUInt16LE(26) + header.readUInt16LE(28) + header.readUInt32LE(18);
    if (at > location.shift) throw corrupt(source.name, "the zip is cut off, or its central directory is damaged");
  }
  return location;
}

function startsWithEntry(source: ByteSource, at: number): boolean {
  return at + 30 <= source.size && source.read(at, 4).toString("latin1") === "PK\x03\x04";
}

/** The refusal of an archive with more entries than the limit. */
export function tooManyEntries(name: string, count: number): ZassetsError {
  const cause = `${count} entries is over the limit of 1,000,000 for a pack. Split it into several.`;
  return new ZassetsError("ERR_LIMIT", `${name}: ${cause}`);
}
