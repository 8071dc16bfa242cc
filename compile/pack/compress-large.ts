import { tmpdir } from "node:os";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { crc32, createDeflateRaw, deflateRawSync } from "node:zlib";
import type { Content } from "../../src/fs/content.js";
import { chunksOf } from "../../src/io/byte-source.js";
import { MIB } from "../../src/limits.js";
import { Spool } from "../base/spool.js";
import type { Packed } from "./zip-writer.js";

const SAMPLE_BYTES = 16 * 1024;

/** Compresses a file without holding it in memory. A header needs the sizes first, so the result waits on disk. */
export async function compressLarge(content: Content): Promise<Packed> {
  const { size } = content;
  const { crc, isCompressible } = await survey(content);
  const stored = { isDeflated: false, crc, size, packedSize: size, chunks: content.chunks() };
  if (!isCompressible) return stored;

  const spool = new Spool(join(tmpdir(), "deflated"));
  await pipeline(content.stream(0, size), createDeflateRaw({ level: 6, chunkSize: MIB / 4 }), async (deflated) => {
    for await (const chunk of deflated) spool.write(chunk);
  }).catch((error: unknown) => {
    spool.discard();
    throw error;
  });
  const source = spool.finish();
  function* chunks(): Generator<Buffer> {
    yield* chunksOf(source);
    source.close();
  }
  if (source.size < size) return { ...stored, isDeflated: true, packedSize: source.size, chunks: chunks() };
  source.close();
  return stored;
}

/** Deflating video takes minutes and gains nothing. A sample of each mebibyte shows that in seconds. */
async function survey(content: Content): Promise<{ crc: number; isCompressible: boolean }> {
  let [crc, at, sampled, deflated] = [0, 0, 0, 0];
  for await (const chunk of content.stream(0, content.size)) {
    // Samples are taken at fixed offsets, so that the choice does not depend on how the stream is cut up.
    for (let start = Math.ceil(at / MIB) * MIB; start < at + chunk.length; start += MIB) {
      const sample = chunk.subarray(start - at, start - at + SAMPLE_BYTES);
      sampled += sample.length;
      deflated += deflateRawSync(sample, { level: 1 }).length;
    }
    crc = crc32(chunk, crc);
    at += chunk.length;
  }
  return { crc, isCompressible: deflated < sampled * 0.99 };
}
