import { readdirSync } from "node:fs";
import { join, relative } from "node:path";
import { statIfAny } from "../../src/fs/disk-content.js";
import { pathInside, toSlashes } from "../../src/fs/inputs.js";
import { chunksOf, withFile } from "../../src/io/byte-source.js";
import { realPathOf } from "../base/real-path.js";
import type { Sources } from "../collect/sources.js";
import { usageError } from "../options/check.js";
import { isOurOutput, type OutputKind } from "./our-outputs.js";

/** Something that a command is about to write. */
export interface Output {
  readonly path: string;
  readonly kind: OutputKind;
}

/** What a command must not write over. All are paths on disk. */
export interface Guarded {
  /** What messages name paths from. */
  readonly cwd: string;
  /** The files and folders that it was told to read. */
  readonly inputs: readonly string[];
  /** More files and folders that hold sources, such as the inputs of a config's other packs. */
  readonly others?: readonly string[];
  /** The real paths that would have been packed, were they not outputs. */
  readonly displaced?: readonly string[];
}

/**
 * Decides whether a path may be written, for every command. No output takes the place of a source, which is any file
 * that is in an input, or that was read, unless a build wrote it. Paths are compared with their links followed.
 */
export class WriteGuard {
  readonly #cwd: string;
  readonly #inputs: readonly string[];
  readonly #displaced: ReadonlySet<string>;
  readonly #guarded: readonly string[];

  constructor({ cwd, inputs, others = [], displaced = [] }: Guarded) {
    this.#cwd = realPathOf(cwd);
    this.#inputs = inputs.map(realPathOf);
    this.#displaced = new Set(displaced);
    this.#guarded = [...this.#inputs, ...others.map(realPathOf), ...this.#displaced];
  }

  /** The guard of a build's inputs. */
  static of(sources: Sources, cwd: string, others: readonly string[] = []): WriteGuard {
    const inputs = sources.isVirtual ? [] : sources.inputs.map(({ origin }) => origin);
    return new WriteGuard({ cwd, inputs, others, displaced: sources.displaced });
  }

  /** Refuses outputs that would take the place of a source. `read` are files outside the inputs that went into them. */
  check(outputs: readonly Output[], read: readonly string[] = []): void {
    for (const { path, kind } of outputs) {
      const real = realPathOf(path);
      const input = this.#inputs.find((each) => pathInside(real, each) !== undefined);
      if (input)
        throw usageError(`${this.#name(input)}: the output would overwrite this input. Choose another output.`);
      if (kind === "folder") {
        this.#checkFolder(real);
        continue;
      }
      const stats = statIfAny(real);
      if (!stats?.isFile() || isBlank(real)) continue;
      const isSource =
        this.#isGuarded(real) || read.some((file) => statIfAny(file)?.ino === stats.ino && realPathOf(file) === real);
      if (isSource && !isOurOutput(real, kind)) throw this.#refusal(real);
    }
  }

  /** Refuses to let one file of a folder take the place of a source. No build wrote what is at `path`. */
  checkReplacing(path: string): void {
    if (this.#isGuarded(path)) throw this.#refusal(path);
  }

  /** An output is never packed, so a folder of sources would drop out of the site even where no name is shared. */
  #checkFolder(real: string): void {
    const source = this.#displaced.has(real) ? firstSourceIn(real) : undefined;
    if (source === undefined) return;
    const cause = `it is one of the inputs, and holds sources such as ${this.#name(source)}, which could be overwritten`;
    throw usageError(`${this.#name(real)}: ${cause}. Choose another output or, if those are not sources, --ignore it.`);
  }

  #isGuarded(real: string): boolean {
    return this.#guarded.some((guarded) => pathInside(guarded, real) !== undefined);
  }

  #refusal(real: string): Error {
    const remedy = "Choose another name, or delete it.";
    return usageError(`${this.#name(real)}: it is one of the inputs, and would be overwritten. ${remedy}`);
  }

  #name(real: string): string {
    return toSlashes(relative(this.#cwd, real)) || ".";
  }
}

function firstSourceIn(path: string): string | undefined {
  const stats = statIfAny(path);
  if (!stats?.isDirectory()) return stats?.isFile() && !isOurOutput(path) ? path : undefined;
  if (isOurOutput(path, "folder")) return undefined;
  for (const entry of readdirSync(path, { withFileTypes: true })) {
    if (entry.name.startsWith(".")) continue;
    const found = entry.isSymbolicLink() ? join(path, entry.name) : firstSourceIn(join(path, entry.name));
    if (found !== undefined) return found;
  }
  return undefined;
}

/** A crash can leave an output empty, or as zeros. Such a file holds nothing to lose. */
function isBlank(path: string): boolean {
  return withFile(path, (file) => {
    for (const chunk of chunksOf(file)) if (chunk.some(Boolean)) return false;
    return true;
  });
}
