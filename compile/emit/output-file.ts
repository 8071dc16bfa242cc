import { dirname } from "node:path";
import { ZassetsError } from "../../src/errors.js";
import { statIfAny } from "../../src/fs/disk-content.js";
import { AtomicFile, removeAbandoned } from "../../src/io/atomic-file.js";
import { chunksOf, FileSource } from "../../src/io/byte-source.js";
import { realPathOf } from "../base/real-path.js";

/** An output that is compared with the one on disk as it is made. Nothing is written unless they differ. */
export class OutputFile {
  readonly #path: string;
  readonly #isDryRun: boolean;
  readonly #mode: number | undefined;
  readonly #old: FileSource | undefined;
  #new: AtomicFile | undefined;
  #sameBytes = 0;
  #differs: boolean;

  /** With `isDryRun`, it only finds out whether the file would change. */
  constructor(path: string, isDryRun = false) {
    // Writing through a link keeps the link.
    this.#path = realPathOf(path);
    const stats = statIfAny(this.#path);
    if (stats && !stats.isFile())
      throw new ZassetsError("ERR_IO", `${path}: it exists and is not a file. Choose another output.`);
    this.#isDryRun = isDryRun;
    this.#mode = stats && stats.mode & 0o777;
    this.#old = stats && new FileSource(this.#path);
    this.#differs = !stats;
    if (!isDryRun) removeAbandoned(dirname(this.#path));
  }

  write(data: Buffer | string): void {
    const bytes = typeof data === "string" ? Buffer.from(data) : data;
    const old = this.#old;
    if (
      old &&
      !this.#differs &&
      this.#sameBytes + bytes.length <= old.size &&
      old.read(this.#sameBytes, bytes.length).equals(bytes)
    ) {
      this.#sameBytes += bytes.length;
      return;
    }
    this.#differs = true;
    if (this.#isDryRun) return;
    if (!this.#new) {
      this.#new = new AtomicFile(this.#path, this.#mode);
      for (const chunk of old ? chunksOf(old, 0, this.#sameBytes) : []) this.#new.write(chunk);
    }
    this.#new.write(bytes);
  }

  /** Ends the writing, and tells whether the file differs. It is not yet in place. */
  finish(): boolean {
    if (this.#sameBytes !== this.#old?.size) this.#differs = true;
    if (this.#differs) this.write("");
    this.#old?.close();
    return this.#differs;
  }

  commit(): void {
    this.#new?.commit();
  }

  /** Leaves the old file as it is. It does nothing after `commit`. */
  discard(): void {
    this.#old?.close();
    this.#new?.discard();
  }
}

/** Writes a small output whole, and tells whether it changed. */
export function writeOutput(path: string, data: Buffer | string, isDryRun = false): boolean {
  const file = new OutputFile(path, isDryRun);
  try {
    file.write(data);
    const changed = file.finish();
    file.commit();
    return changed;
  } finally {
    file.discard();
  }
}
