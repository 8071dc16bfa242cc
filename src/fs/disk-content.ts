import { closeSync, fstatSync, openSync, readSync, type Stats, statSync } from "node:fs";
import { fileError, ZassetsError } from "../errors.js";
import { chunksOf, FileSource, streamOf } from "../io/byte-source.js";
import type { Content } from "./content.js";

/** The facts about a path; undefined where there is nothing to reach. */
export function statIfAny(path: string): Stats | undefined {
  try {
    return statSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/**
 * A value that changes with every edit of a file. It holds the inode's change time, which no
 * program can set, so an edit that keeps the size and the modification time is noticed.
 */
export function signatureOf(stats: Stats): string {
  return `${stats.ino}:${stats.size}:${stats.mode}:${stats.mtimeMs}:${stats.ctimeMs}`;
}

/** Whether the file system's clock has ticked since the last edit, so that the next one will show. */
export function isSettled(stats: Stats): boolean {
  const tick = stats.ctimeMs % 1000 === 0 ? 2000 : 20;
  return Date.now() - stats.ctimeMs > tick;
}

/** One version of a file on disk. Reading it fails once the file has changed. */
export class DiskContent implements Content {
  readonly size: number;
  readonly signature: string;
  readonly #path: string;

  constructor(path: string, stats: Stats) {
    this.size = stats.size;
    this.signature = signatureOf(stats);
    this.#path = path;
  }

  bytes(): Buffer {
    let fd: number | undefined;
    try {
      fd = openSync(this.#path, "r");
      // Its size is known, which saves readFileSync's system call for each of thousands of files.
      const bytes = Buffer.allocUnsafe(this.size);
      for (let done = 0, count = 1; done < this.size && count > 0; done += count)
        count = readSync(fd, bytes, done, this.size - done, done);
      this.#checkUnchanged(fstatSync(fd));
      return bytes;
    } catch (error) {
      throw fileError("read", this.#path, error);
    } finally {
      if (fd !== undefined) closeSync(fd);
    }
  }

  *chunks(): Generator<Buffer> {
    const file = new FileSource(this.#path);
    try {
      yield* chunksOf(file);
      this.#checkUnchanged();
    } finally {
      file.close();
    }
  }

  async *stream(start: number, end: number): AsyncGenerator<Buffer> {
    const file = new FileSource(this.#path);
    try {
      let left = end - start;
      for await (const chunk of streamOf(file, start, end)) {
        left -= chunk.length;
        if (left === 0) this.#checkUnchanged();
        yield chunk;
      }
    } finally {
      file.close();
    }
  }

  #checkUnchanged(stats = statIfAny(this.#path)): void {
    if (stats && signatureOf(stats) === this.signature) return;
    throw new ZassetsError("ERR_IO", `${this.#path}: the file changed while it was read. Try again.`);
  }
}
