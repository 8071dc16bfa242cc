import type { Disk } from "../disk.js";
import type { Position } from "../report.js";
import type { Workers } from "./workers.js";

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
  /** Adds a warning about this file. */
  warn(message: string, position?: Position): void;
  /** @internal What only the default refiners use. It is absent when a user calls one of them directly. */
  readonly build?: BuildContext;
}

/** @internal What the rest of the pack says about a file. */
export interface Hints {
  /** For a page: the elements whose white space the stylesheets show. */
  readonly preformatted?: readonly string[];
  /** For an image: a page or stylesheet counts on its size in pixels. */
  readonly keepsSize?: boolean;
}

/** @internal */
export interface BuildContext extends Hints {
  readonly origin: string;
  readonly disk: Disk;
  readonly workers: Workers;
  /** What messages call a file on disk. */
  display(origin: string): string;
  /** What source maps call a file on disk. */
  sourceName(origin: string): string;
  warnOf(origin: string, message: string, position: Position): void;
  /** Says that this thread is free while another process works. */
  whileWaiting(): void;
  setSourceMap(map: string): void;
  resized(from: string, to: string): void;
}

/** Turns one file into one file. */
export interface Refiner {
  readonly name: string;
  /** Change it whenever the result would. Without one, the refiner's results are not cached. */
  readonly version?: string;
  matches(path: string): boolean;
  rename?(path: string): string;
  refine(file: RefinerFile, context: RefinerContext): Uint8Array | Promise<Uint8Array>;
  /** @internal The packages whose versions the result depends on. */
  readonly tools?: readonly string[];
}
