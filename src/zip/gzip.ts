import type { Content } from "../fs/content.js";
import { type ByteSource, chunksOf, streamOf } from "../io/byte-source.js";
import type { ZipEntry } from "./central-directory.js";

/** An entry's deflate stream, and the ways to learn that it is sound. */
export interface DeflatedEntry {
  data(): ByteSource;
  /** Throws if the stream is damaged. */
  check(): void;
  /** Like `check`, without blocking. */
  verify(): Promise<void>;
}

/** RFC 1952: deflate, no flags, no time, an unknown system. */
const HEADER = Buffer.from([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0xff]);
const TRAILER_SIZE = 8;

/** What gzip adds to a deflate stream, in bytes. */
export const GZIP_OVERHEAD = HEADER.length + TRAILER_SIZE;

/** Wraps a zip entry's deflate stream as gzip. Both formats use the same CRC, so nothing is recompressed. */
export function gzipContent(entry: ZipEntry, deflated: DeflatedEntry): Content {
  const trailer = (): Buffer => {
    const bytes = Buffer.alloc(TRAILER_SIZE);
    bytes.writeUInt32LE(entry.crc32, 0);
    bytes.writeUInt32LE(entry.uncompressedSize % 2 ** 32, 4);
    return bytes;
  };
  function* chunks(): Generator<Buffer> {
    deflated.check();
    yield* [Buffer.from(HEADER), ...chunksOf(deflated.data()), trailer()];
  }
  return {
    size: entry.compressedSize + GZIP_OVERHEAD,
    bytes: () => Buffer.concat([...chunks()]),
    chunks,
    // Ranges are served from the plain bytes, so an encoded form is only ever streamed whole.
    async *stream() {
      // Browsers do not check gzip's CRC.
      await deflated.verify();
      yield Buffer.from(HEADER);
      yield* streamOf(deflated.data());
      yield trailer();
    },
  };
}
