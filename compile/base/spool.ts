import { AtomicFile } from "../../src/io/atomic-file.js";
import { FileSource } from "../../src/io/byte-source.js";

/** Bytes that are too many for memory, in a temporary file that is gone once it is closed. */
export class Spool {
  readonly #file: AtomicFile;

  /** The file is made in the folder of `near`. */
  constructor(near: string) {
    this.#file = new AtomicFile(near, 0o600);
  }

  write(bytes: Uint8Array): void {
    this.#file.write(bytes);
  }

  /** Opens what was written. The file loses its name, and lives on for as long as it is open. */
  finish(): FileSource {
    const source = new FileSource(this.#file.temporary);
    this.#file.discard();
    return source;
  }

  discard(): void {
    this.#file.discard();
  }
}
