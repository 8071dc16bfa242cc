import type { Warning } from "../base/diagnostics.js";
import type { Fact } from "../base/facts.js";
import type { Place } from "../base/file.js";
import type { Marked } from "./markers.js";

/** One bundle to make. It is also the bundle's cache key. */
export interface BundleRequest {
  /** Entries whatever imports them. */
  readonly named: readonly Place[];
  /** Entries unless esbuild finds that another imports them. */
  readonly likely: readonly Place[];
  readonly format: "esm" | "iife";
  /** What code reads of its own functions and classes. */
  readonly reads: "nothing" | "names" | "source";
  /** The pack's scripts. */
  readonly scripts: readonly Place[];
  /** The paths of those that are imported by URL. */
  readonly apart: readonly string[];
  /** The paths of those that are bundled on their own, as classic workers. */
  readonly workers: readonly string[];
  /** The paths of the entries that a computed import may reach. */
  readonly computed: readonly string[];
  /** The keys of the pages' import maps. */
  readonly mapped: readonly string[];
  /** For each page that loads several entries, their paths in order. */
  readonly pages: readonly (readonly [page: string, entries: readonly string[]])[];
  readonly plain: PlainParts;
  /** No page reaches these modules. */
  readonly isStray?: boolean;
}

/** What esbuild can do unaided, and so need not ask about. */
export interface PlainParts {
  /** The real paths of scripts that it can read as they are. */
  readonly files: readonly string[];
  /** Specifiers that it resolves as the pack does, wherever a script of the pack has them. */
  readonly specifiers: readonly string[];
}

/** The result of a request. */
export interface RawBundle {
  readonly outputs: Product[];
  readonly markers: Map<string, Marked>;
  readonly warnings: Warning[];
  /** The PostCSS configs that ran. */
  readonly postcss: string[];
  /** Whether an import was left as it was. */
  readonly isIncomplete: boolean;
  /** The name of the folder for its chunks. */
  readonly chunkFolder: string;
}

/** A file that esbuild made, with markers still in it. */
export interface Product {
  /** What markers call it. */
  readonly id: string;
  readonly isCss: boolean;
  readonly text: string;
  readonly map: string | undefined;
  readonly inputs: readonly Place[];
  readonly largestInput: Place | undefined;
  readonly madeFrom: readonly string[];
  /** How many bytes each package has given, by its name. */
  readonly shares: readonly (readonly [name: string, bytes: number])[];
  /** The module that a script starts from; undefined for a shared chunk. */
  readonly start?: Place | undefined;
  readonly isEntry?: boolean;
  readonly facts?: readonly Fact[] | undefined;
  /** Code that goes on a line before the text, to keep modules in order and load their CSS. */
  readonly lead?: string;
  /** The id of an entry's stylesheet. */
  readonly styles?: string | undefined;
  /** The pages that need another in its place, or none. */
  readonly stylesOn?: readonly (readonly [page: string, id: string | undefined])[];
}
