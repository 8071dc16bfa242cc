import { isOurError, ZassetsError } from "../../src/errors.js";
import { firstIndex } from "../../src/text/search.js";
import { compare } from "./compare.js";
import type { Finding } from "./finding.js";
import { groupWarnings } from "./group-warnings.js";

/** A place in a text file. Both count from 1. */
export interface Position {
  readonly line?: number | undefined;
  readonly column?: number | undefined;
}

/** Something that the build left as it was, or cannot vouch for. */
export interface Warning extends Position {
  readonly file: string;
  readonly message: string;
  /** The site works all the same, so `--strict` lets it pass. */
  readonly isAdvice?: true;
}

/** An image that was made smaller. Sizes are `WxH`. */
export interface Resize {
  readonly path: string;
  readonly from: string;
  readonly to: string;
}

/** How far a stage has come. */
export interface Progress {
  readonly stage: string;
  readonly done: number;
  readonly total: number;
}

/** Ways to follow a build. */
export interface BuildEvents {
  /** Called for each file as it is added to the pack. */
  onFile?(file: { path: string; size: number }): void;
  onProgress?(progress: Progress): void;
  /** Called for each warning, in order of file and line, once the files are compiled. */
  onWarning?(warning: Warning): void;
}

/** `file:line:column: message`. */
export function formatWarning({ file, line, column, message }: Warning): string {
  // A line break in a name would let the rest of it pose as another message.
  return `${[file.replaceAll("\n", "\\n"), line, line && column].filter(Boolean).join(":")}: ${message}`;
}

/** The error for a fault in an input. */
export function buildError(...faults: Warning[]): ZassetsError {
  return new ZassetsError("ERR_BUILD", faults.map(formatWarning).join("\n"));
}

/** Whether something thrown is about a fault in an input. */
export function isFault(error: unknown): error is Error {
  return isOurError(error) && ["ERR_BUILD", "ERR_UNSUPPORTED", "ERR_LIMIT"].includes(error.code);
}

/** One text is asked about many times in a row, so its lines are found once. */
let lastText = { text: "", lineStarts: [0] };

/** The line and column of an offset in a text. */
export function positionAt(text: string, offset: number): Position {
  if (text !== lastText.text) {
    const afterBreaks = Array.from(text.matchAll(/\r\n?|\n/g), (match) => match.index + match[0].length);
    lastText = { text, lineStarts: [0, ...afterBreaks] };
  }
  const { lineStarts } = lastText;
  const line = Math.max(
    firstIndex(lineStarts.length, (index) => (lineStarts[index] as number) > offset),
    1,
  );
  return { line, column: offset - (lineStarts[line - 1] as number) + 1 };
}

/** Gathers what a build has to say. Work runs side by side, so it is sorted before anyone sees it. */
export class Diagnostics {
  readonly events: BuildEvents;
  /** Each packed file's size as a client that accepts that encoding gets it. */
  readonly encodedSizes = new Map<string, { gzip?: number; brotli?: number }>();
  /** The PostCSS configs that ran. */
  readonly postcss = new Set<string>();
  readonly #warnings = new Map<string, Warning>();
  readonly #delivered = new Set<string>();
  readonly #resizes: Resize[] = [];
  readonly #findings = new Map<string, Finding>();

  constructor(events: BuildEvents) {
    this.events = events;
  }

  warn(warning: Warning): void {
    this.#warnings.set(formatWarning(warning), warning);
  }

  /** Records why a file is left alone. Of the places that give one reason, the first is kept. */
  found({ file, keeps, evidence }: Finding): void {
    const key = `${file}\0${keeps}\0${evidence.phrase}`;
    const known = this.#findings.get(key)?.evidence;
    if (known && (compare(known.file, evidence.file) || known.line - evidence.line) <= 0) return;
    this.#findings.set(key, { file, keeps, evidence });
  }

  resized(resize: Resize): void {
    this.#resizes.push(resize);
  }

  encoded(path: string, encoding: "gzip" | "brotli", size: number): void {
    this.encodedSizes.set(path, { ...this.encodedSizes.get(path), [encoding]: size });
  }

  /** Starts a stage of `total` steps, and returns the function to call after each. */
  stage(stage: string, total: number): () => void {
    let done = 0;
    this.events.onProgress?.({ stage, done, total });
    return () => this.events.onProgress?.({ stage, done: ++done, total });
  }

  get warnings(): Warning[] {
    const byPlace = (a: Warning, b: Warning): number =>
      compare(a.file, b.file) || (a.line ?? 0) - (b.line ?? 0) || compare(formatWarning(a), formatWarning(b));
    return [...this.#warnings.values()].sort(byPlace);
  }

  get findings(): Finding[] {
    return [...this.#findings.keys()].sort().map((key) => this.#findings.get(key) as Finding);
  }

  get resizes(): Resize[] {
    return this.#resizes.toSorted((a, b) => compare(a.path, b.path));
  }

  /** Hands over the warnings that are new or, with `strict`, fails with them. */
  conclude(strict: boolean): void {
    const { warnings } = this;
    const faults = strict ? warnings.filter(({ isAdvice }) => !isAdvice) : [];
    if (faults.length > 0) {
      const remedy = "--strict makes each warning an error. Fix them, or build without it.";
      throw new ZassetsError("ERR_BUILD", [...groupWarnings(faults).map(formatWarning), remedy].join("\n"));
    }
    for (const warning of warnings) {
      if (!this.#delivered.has(formatWarning(warning))) this.events.onWarning?.(warning);
      this.#delivered.add(formatWarning(warning));
    }
  }
}
