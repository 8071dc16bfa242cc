import { promisify } from "node:util";
import { brotliCompress, constants, crc32, deflateRaw, deflateRawSync, type ZlibOptions } from "node:zlib";
import type { Content } from "../../src/fs/content.js";
import { MIB } from "../../src/limits.js";
import { gate } from "../base/concurrency.js";
import { fingerprint } from "../base/disk.js";
import type { Cache, CacheKey } from "../cache/cache.js";
import { compressLarge } from "./compress-large.js";
import type { Packed } from "./zip-writer.js";

/** A content as it goes into the zip, and its brotli copy where that is worth having. */
export interface Compressed {
  readonly entry: Packed | Promise<Packed>;
  readonly brotli?: Promise<Packed | undefined>;
}

/** A larger file is compressed through a temporary file, and gets no brotli copy. */
export const IN_MEMORY_BYTES = 16 * MIB;

/** A smaller file is deflated sooner than a thread could be asked. */
const AT_ONCE_BYTES = 8 * 1024;
const BROTLI_OVER_BYTES = 1024;

/** Quality 11 does about half a megabyte a second. */
const BEST_BROTLI_BYTES = 4 * MIB;

/** Deflates and brotli-compresses contents on Node's thread pool, through the cache. */
export class Compressor {
  readonly #cache: Cache;
  readonly #wantsBrotli: boolean;
  readonly #stores: boolean;
  readonly #started = new WeakMap<Content, Compressed>();
  readonly #threads: ReturnType<typeof gate>;

  constructor(cache: Cache, { brotli, jobs, stores = false }: { brotli: boolean; jobs: number; stores?: boolean }) {
    this.#stores = stores;
    this.#cache = cache;
    this.#wantsBrotli = brotli;
    // One more than the jobs, so that a thread has work while this one is busy.
    this.#threads = gate(jobs === 1 ? 1 : jobs + 1);
  }

  /** Starts on bytes that are sure to be packed as they are, while other work goes on. */
  startEarly(content: Content): void {
    const started = this.compress(content, "often");
    for (const result of [started.entry, started.brotli]) if (result instanceof Promise) result.catch(() => {});
    this.#started.set(content, started);
  }

  /** Only what may be served gets a brotli copy. */
  compress(content: Content, demand: Demand): Compressed {
    const started = demand === "often" && this.#started.get(content);
    if (started) return started;
    if (content.size > IN_MEMORY_BYTES) return { entry: this.#threads(() => compressLarge(content)) };
    const bytes = content.bytes();
    if (this.#stores) return { entry: stored(bytes) };
    const options = sizedFor(bytes.length);
    const key = (): CacheKey => ["deflate", fingerprint(bytes)];
    const entry =
      bytes.length <= AT_ONCE_BYTES
        ? smaller(
            bytes,
            this.#cache.rememberQuick(key, () => deflateRawSync(bytes, options)),
          )
        : this.#remember("deflate", bytes, bytes.length, () => promisify(deflateRaw)(bytes, options)).then((deflated) =>
            smaller(bytes, deflated),
          );
    return demand !== "never" && this.#wantsBrotli && bytes.length > BROTLI_OVER_BYTES
      ? { entry, brotli: this.#brotli(bytes, entry, qualityFor(bytes, demand)) }
      : { entry };
  }

  async #brotli(bytes: Buffer, entry: Compressed["entry"], quality: number): Promise<Packed | undefined> {
    const { packedSize } = await entry;
    // What deflate cannot shrink is compressed already, and brotli would only take long to find that out.
    if (packedSize > bytes.length * 0.97) return undefined;
    const copy = await this.#remember(`brotli ${quality}`, bytes, packedSize, () => brotliOf(bytes, quality));
    return copy && stored(copy);
  }

  /** The result of `compress`, if it has fewer bytes than `toBeat`. */
  async #remember(
    method: string,
    input: Buffer,
    toBeat: number,
    compress: () => Promise<Buffer>,
  ): Promise<Buffer | undefined> {
    const key = [method, this.#cache.isOn && fingerprint(input)];
    const known = this.#cache.get<{ bytes?: Buffer }>(key);
    if (known) return known.bytes;
    const result = await this.#threads(compress);
    const bytes = result.length < toBeat ? result : undefined;
    this.#cache.set(key, { bytes });
    return bytes;
  }
}

/** zlib clears its window and tables for each file, which for an icon costs more than the deflating. */
function sizedFor(size: number): ZlibOptions {
  const windowBits = Math.min(Math.max(Math.ceil(Math.log2(size + 262)), 9), 15);
  return { level: 6, windowBits, memLevel: Math.min(windowBits - 6, 8), chunkSize: Math.min(size + 128, MIB) };
}

function brotliOf(bytes: Buffer, quality: number): Promise<Buffer> {
  const params = {
    [constants.BROTLI_PARAM_QUALITY]: quality,
    [constants.BROTLI_PARAM_LGWIN]: Math.min(Math.max(Math.ceil(Math.log2(bytes.length + 16)), 10), 22),
    [constants.BROTLI_PARAM_SIZE_HINT]: bytes.length,
  };
  return promisify(brotliCompress)(bytes, { params, chunkSize: Math.min(bytes.length, MIB) });
}

function stored(bytes: Buffer): Packed {
  return { isDeflated: false, crc: crc32(bytes), size: bytes.length, packedSize: bytes.length, chunks: [bytes] };
}

function smaller(bytes: Buffer, deflated: Buffer | undefined): Packed {
  if (!deflated || deflated.length >= bytes.length) return stored(bytes);
  return { isDeflated: true, crc: crc32(bytes), size: bytes.length, packedSize: deflated.length, chunks: [deflated] };
}

/** How often visitors ask for an entry. */
export type Demand = "often" | "seldom" | "never";

/** Quality 5 is a few percent larger than 11, and some thirty times as fast. */
function qualityFor(bytes: Buffer, demand: Demand): number {
  if (demand === "seldom") return 5;
  return bytes.length > BEST_BROTLI_BYTES ? 6 : 11;
}
