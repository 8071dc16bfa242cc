import { ZassetsError } from "../errors.js";
import { type ByteSource, withFile } from "../io/byte-source.js";

/** The two layouts of the bytes that end a stuffed executable. */
export type TrailerKind = "stuffbin" | "zgok";

/** What the end of a stuffed executable says of it. */
export interface Trailer {
  readonly kind: TrailerKind;
  readonly executableSize: number;
  readonly zipSize: number;
}

/** Each trailer: its size, its first bytes, where its two big-endian sizes are, and what entry names begin with. */
export const TRAILERS = {
  stuffbin: { size: 24, head: "stuffbin", sizesAt: 8, namePrefix: "" },
  zgok: { size: 64, head: "zgok\0\0\0\0\0\0\0\0\0\x01", sizesAt: 14, namePrefix: "zgok/" },
} as const;

const SIGNATURE_SIZE = 8;

/** Reads the trailer of a stuffed executable; undefined for a file that has none. */
export function readTrailer(path: string): Trailer | undefined {
  return withFile(path, findTrailer);
}

/** The bytes of a trailer. */
export function formatTrailer({ kind, executableSize, zipSize }: Trailer): Buffer {
  const { size, head, sizesAt } = TRAILERS[kind];
  const bytes = Buffer.alloc(size);
  bytes.write(head, "latin1");
  bytes.writeBigUInt64BE(BigInt(executableSize), sizesAt);
  bytes.writeBigUInt64BE(BigInt(zipSize), sizesAt + 8);
  return bytes;
}

/** Finds the trailer at the end of the file or, in a signed Windows file, before its certificates. */
export function findTrailer(source: ByteSource): Trailer | undefined {
  const atEnd = trailerEndingAt(source, source.size);
  const certificates = atEnd ? undefined : certificateTable(source);
  if (!certificates) return atEnd;
  // Signing pads the file to a multiple of eight first.
  for (let padding = 0; padding < 8; padding++) {
    const trailer = trailerEndingAt(source, certificates.start - padding);
    if (trailer) return trailer;
  }
  return undefined;
}

function trailerEndingAt(source: ByteSource, end: number): Trailer | undefined {
  for (const kind of ["stuffbin", "zgok"] as const) {
    const { size, head, sizesAt } = TRAILERS[kind];
    if (end < size) continue;
    const bytes = source.read(end - size, size);
    if (bytes.toString("latin1", 0, SIGNATURE_SIZE) !== head.slice(0, SIGNATURE_SIZE)) continue;
    const executableSize = Number(bytes.readBigUInt64BE(sizesAt));
    const zipSize = Number(bytes.readBigUInt64BE(sizesAt + 8));
    if (executableSize + zipSize + size === end) return { kind, executableSize, zipSize };
    const sizes = `${executableSize} bytes of executable and ${zipSize} of zip`;
    const cause = `the sizes in its ${kind} trailer (${sizes}) do not fit the ${end - size} bytes before it`;
    throw new ZassetsError("ERR_CORRUPT", `${source.name}: ${cause}. Stuff the original executable again.`);
  }
  return undefined;
}

/** Where a signed Windows (PE) file keeps its certificates, and where its header says so. */
export function certificateTable(source: ByteSource): { start: number; entryAt: number } | undefined {
  if (source.size < 64 || source.read(0, 2).toString("latin1") !== "MZ") return undefined;
  const headerAt = source.read(0x3c, 4).readUInt32LE(0); // e_lfanew
  if (headerAt + 176 > source.size) return undefined;
  const header = source.read(headerAt, 176);
  if (header.toString("latin1", 0, 4) !== "PE\0\0") return undefined;
  // The optional header is at 24; the certificate table is its fifth data directory.
  const entry = 24 + (header.readUInt16LE(24) === 0x20b ? 144 : 128);
  const [start, size] = [header.readUInt32LE(entry), header.readUInt32LE(entry + 4)];
  return size > 0 && start > 0 && start <= source.size ? { start, entryAt: headerAt + entry } : undefined;
}
