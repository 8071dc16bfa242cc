import type { Stats } from "node:fs";
import { DiskContent, isSettled } from "../../src/fs/disk-content.js";
import { MIB } from "../../src/limits.js";

const KEEP_UP_TO_BYTES = 256 * 1024;

/** How many more bytes of inputs one build may keep in memory. */
export interface Allowance {
  bytes: number;
}

/** A fresh allowance. */
export function allowance(): Allowance {
  return { bytes: 48 * MIB };
}

/** An input file. Several stages read it, so a small one is read from disk only once. */
export class InputContent extends DiskContent {
  /** Whether any later edit will change its signature. */
  readonly isSettled: boolean;
  readonly #allowance: Allowance;
  #kept: Buffer | undefined;

  constructor(path: string, stats: Stats, shared: Allowance) {
    super(path, stats);
    this.isSettled = isSettled(stats);
    this.#allowance = shared;
  }

  override bytes(): Buffer {
    if (this.#kept) return Buffer.from(this.#kept);
    const bytes = super.bytes();
    if (bytes.length > KEEP_UP_TO_BYTES || bytes.length > this.#allowance.bytes) return bytes;
    this.#allowance.bytes -= bytes.length;
    this.#kept = bytes;
    return Buffer.from(bytes);
  }

  override *chunks(): Generator<Buffer> {
    if (this.size <= KEEP_UP_TO_BYTES) yield this.bytes();
    else yield* super.chunks();
  }
}
