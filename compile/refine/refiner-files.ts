import { dirname, isAbsolute, join, resolve } from "node:path";
import { ZassetsError } from "../../src/errors.js";
import { folderOf, joinPath, normalizePath } from "../../src/paths.js";
import { globMatcher } from "../../src/text/glob.js";
import type { Disk } from "../base/disk.js";
import type { Place } from "../base/file.js";
import { realPathOf } from "../base/real-path.js";
import type { Sources } from "../collect/sources.js";

/** The other files that a user's refiner can reach from the file that it refines, through a `Disk`. */
export class RefinerFiles {
  readonly #from: Place;
  readonly #sources: Sources;
  readonly #disk: Disk;

  constructor(from: Place, sources: Sources, disk: Disk) {
    this.#from = from;
    this.#sources = sources;
    this.#disk = disk;
  }

  read(path: string): Buffer {
    for (const origin of this.#originsOf(path)) {
      const bytes = this.#disk.read(origin);
      if (bytes) return bytes;
    }
    throw new ZassetsError(
      "ENOENT",
      `${path}: no such file. Give a path from the pack's root, or one that begins with "./".`,
    );
  }

  glob(pattern: string): string[] {
    const [, lead = "", rest = ""] = /^((?:[^*?[{(!]*\/)?)(.*)$/s.exec(pattern) ?? [];
    const matches = globMatcher(rest);
    const depth = rest.includes("**") ? Number.POSITIVE_INFINITY : rest.split("/").length;
    const fromRoot = this.#sources.originsOf(normalizePath(lead));
    const folders = /^\.\.?\//.test(lead) || isAbsolute(lead) ? this.#originsOf(lead) : fromRoot;
    const found = folders.flatMap((folder) => this.#filesIn(folder, depth, [])).filter(matches);
    return [...new Set(found)].sort().map((path) => lead + path);
  }

  #originsOf(path: string): string[] {
    const { origin, path: own } = this.#from;
    const fromRoot = this.#sources.originsOf(normalizePath(path));
    const beside = isAbsolute(path)
      ? [path]
      : [...this.#sources.originsOf(joinPath(folderOf(own), path)), resolve(dirname(origin), path)];
    return /^\.\.?\//.test(path) ? [...beside, ...fromRoot] : [...fromRoot, ...beside];
  }

  /** Dot-names, packages and the build's own outputs are passed over. */
  #filesIn(folder: string, depth: number, above: readonly string[]): string[] {
    const real = realPathOf(folder);
    if (depth === 0 || above.includes(real)) return [];
    return this.#disk.names(folder).flatMap((name) => {
      if (name.startsWith(".") || name === "node_modules" || this.#sources.isOutput(join(real, name))) return [];
      if (this.#disk.kind(join(folder, name)) === "file") return [name];
      return this.#filesIn(join(folder, name), depth - 1, [...above, real]).map((inner) => `${name}/${inner}`);
    });
  }
}
