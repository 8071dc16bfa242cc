import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { crc32 } from "node:zlib";
import { writeAtomically } from "../../src/io/atomic-file.js";
import { Disk, fingerprint, type Observation } from "../base/disk.js";
import { BUILD_ID } from "../base/version.js";
import { type ResultsByName, SmallResults } from "./small-results.js";
import { markUsed, trimCache } from "./trim.js";

/** Everything that a result depends on, apart from what it reads from the disk. It has to survive JSON. */
export type CacheKey = readonly unknown[];

interface Remembered<T> {
  observations: Observation[];
  value: T;
}

/** Results of earlier builds, in files named by their keys. Whatever goes wrong here is a miss. */
export class Cache {
  readonly #folder: string | undefined;
  readonly #smallKey: CacheKey;
  #small: SmallResults | undefined;
  #written: number[] = [];
  #isReadOnly = false;

  /** Without a folder, nothing is kept. Builds of the same `inputs` share their small results. */
  constructor(folder: string | undefined, inputs: CacheKey = []) {
    this.#folder = folder;
    this.#smallKey = ["small results", inputs];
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
    const name = parts && nameOf(parts);
    const body = name && (this.#smallResults().get(name) ?? this.#read(name));
    const known = body && (deserialize(body) as Remembered<T>);
    if (known && disk.confirms(known.observations)) return known.value;
    const own = new Disk(disk);
    const value = await compute(own);
    if (!name || own.isInDoubt) return value;
    const result = serialize({ observations: own.observations, value } satisfies Remembered<T>);
    if (!this.#smallResults().set(name, result)) this.#write(name, result);
    return value;
  }

  /** The result of work that depends on `key` alone, and is too quick to be worth a file of its own. */
  rememberQuick(key: () => CacheKey, compute: () => Buffer): Buffer {
    if (!this.isOn) return compute();
    const name = nameOf(key());
    const known = this.#smallResults().get(name);
    if (known) return known;
    const result = compute();
    this.#smallResults().set(name, result);
    return result;
  }

  get<T>(key: CacheKey): T | undefined {
    const body = this.isOn ? this.#read(nameOf(key)) : undefined;
    return body && (deserialize(body) as T);
  }

  set(key: CacheKey, value: unknown): void {
    if (this.isOn) this.#write(nameOf(key), serialize(value));
  }

  /** For a build that must write nothing. */
  stopWriting(): void {
    this.#isReadOnly = true;
  }

  /** Writes the small results, and keeps the folder within its bound. */
  close(): void {
    const small = this.#small?.toKeep();
    this.#small = undefined;
    if (small) this.set(this.#smallKey, small);
    if (this.#folder !== undefined && this.#written.length > 0) trimCache(this.#folder, this.#written);
    this.#written = [];
  }

  #smallResults(): SmallResults {
    this.#small ??= new SmallResults(this.get<ResultsByName>(this.#smallKey));
    return this.#small;
  }

  #read(name: string): Buffer | undefined {
    const path = this.#pathOf(name);
    // An error costs more than asking, and a first build misses thousands of times.
    if (!existsSync(path)) return undefined;
    try {
      const bytes = readFileSync(path);
      if (bytes.readUInt32LE(0) !== checksum(name, bytes.subarray(4))) return undefined;
      if (!this.#isReadOnly) markUsed(path);
      return bytes.subarray(4);
    } catch {
      return undefined;
    }
  }

  #write(name: string, body: Buffer): void {
    if (this.#isReadOnly) return;
    const head = Buffer.alloc(4);
    head.writeUInt32LE(checksum(name, body));
    try {
      writeAtomically(this.#pathOf(name), [head, body]);
      this.#written.push(body.length);
    } catch {
      // A full or read-only disk makes the next build slower, not this one wrong.
    }
  }

  #pathOf(name: string): string {
    return join(this.#folder as string, name.slice(0, 1), name);
  }
}

function nameOf(key: CacheKey): string {
  return fingerprint(JSON.stringify([BUILD_ID, process.version, key]));
}

/** It covers the name too, so a sound entry under the wrong name is a miss. */
function checksum(name: string, body: Buffer): number {
  return crc32(body, crc32(name));
}
