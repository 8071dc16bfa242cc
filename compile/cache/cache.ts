import { readFileSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { crc32 } from "node:zlib";
import { writeAtomically } from "../../src/atomic-file.js";
import { Disk, fingerprint, type Observation } from "../disk.js";
import { BUILD_ID } from "../version.js";
import { markUsed, trimCache } from "./trim.js";

/** Everything that a result depends on, apart from what it reads from the disk. It has to survive JSON. */
export type CacheKey = readonly unknown[];

/** Results of earlier builds, each in a file named by its key. Whatever goes wrong here is a miss. */
export class Cache {
  readonly #folder: string | undefined;
  #written: number[] = [];
  #isReadOnly = false;

  /** Without a folder, nothing is kept. */
  constructor(folder: string | undefined) {
    this.#folder = folder;
  }

  get isOn(): boolean {
    return this.#folder !== undefined;
  }

  /**
   * The result of `compute`, from the cache where `key` and all that it read through its disk are unchanged.
   * `key` is a function so that nothing is hashed when the cache is off; undefined means "do not keep".
   */
  async remember<T>(key: () => CacheKey | undefined, disk: Disk, compute: (disk: Disk) => Promise<T> | T): Promise<T> {
    const parts = this.isOn ? key() : undefined;
    const known = parts && this.get<{ observations: Observation[]; value: T }>(parts);
    if (known && disk.confirms(known.observations)) return known.value;
    const own = new Disk(disk);
    const value = await compute(own);
    if (parts && !own.isInDoubt) this.set(parts, { observations: own.observations, value });
    return value;
  }

  get<T>(key: CacheKey): T | undefined {
    if (!this.isOn) return undefined;
    const { name, path } = this.#place(key);
    try {
      const bytes = readFileSync(path);
      if (bytes.readUInt32LE(0) !== checksum(name, bytes.subarray(4))) return undefined;
      if (!this.#isReadOnly) markUsed(path);
      return deserialize(bytes.subarray(4)) as T;
    } catch {
      return undefined;
    }
  }

  set(key: CacheKey, value: unknown): void {
    if (!this.isOn || this.#isReadOnly) return;
    const { name, path } = this.#place(key);
    const body = serialize(value);
    const head = Buffer.alloc(4);
    head.writeUInt32LE(checksum(name, body));
    try {
      writeAtomically(path, [Buffer.concat([head, body])]);
      this.#written.push(body.length);
    } catch {
      // A full or read-only disk makes the next build slower, not this one wrong.
    }
  }

  /** For a build that must write nothing. */
  stopWriting(): void {
    this.#isReadOnly = true;
  }

  /** Keeps the folder within its bound. */
  close(): void {
    if (this.#folder !== undefined && this.#written.length > 0) trimCache(this.#folder, this.#written);
    this.#written = [];
  }

  #place(key: CacheKey): { name: string; path: string } {
    const name = fingerprint(JSON.stringify([BUILD_ID, process.version, key]));
    return { name, path: join(this.#folder as string, name.slice(0, 1), name) };
  }
}

/** It covers the name too, so a sound entry under the wrong name is a miss. */
function checksum(name: string, body: Buffer): number {
  return crc32(body, crc32(name));
}
