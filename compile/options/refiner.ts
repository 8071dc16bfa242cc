import type { Position } from "../base/diagnostics.js";

/** A file that is handed to a refiner. */
export interface RefinerFile {
  /** Its path in the pack, before any renaming. */
  readonly path: string;
  readonly bytes: Buffer;
}

/** What a refiner may use. */
export interface RefinerContext {
  /** Whether readable output is wanted. */
  readonly debug: boolean;
  /**
   * Reads another file, so that the cache and the watcher know of it. A path that begins with `./` or `../`
   * is from the file being refined; any other is looked for from the pack's root first.
   */
  read(path: string): Buffer;
  /** Lists the files that match a glob, sorted, as paths for `read`. The cache and the watcher notice a new one. */
  glob(pattern: string): string[];
  /** Adds a warning about this file. */
  warn(message: string, position?: Position): void;
}

/** Turns one file into one file. */
export interface Refiner {
  readonly name: string;
  /** Change it whenever the result would. Without one, the refiner's results are not cached. */
  readonly version?: string;
  /** Hands the result on to the next refiner that matches its path, the default ones included. */
  readonly continues?: boolean;
  matches(path: string): boolean;
  rename?(path: string): string;
  refine(file: RefinerFile, context: RefinerContext): Uint8Array | Promise<Uint8Array>;
  /** @internal The packages whose versions the result depends on. */
  readonly tools?: readonly string[];
}
