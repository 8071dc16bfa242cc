import { findAnySpelling, folderOf } from "../../src/paths.js";
import { compare } from "../base/compare.js";
import type { BuildFile, Exchange } from "../base/file.js";
import type { Sources } from "../collect/sources.js";

/** The files that will be in the pack, by their paths and by those of their sources. */
export class PackFiles {
  readonly #sources: Sources;
  readonly #byPath = new Map<string, BuildFile>();
  readonly #bySource = new Map<string, string>();

  constructor(sources: Sources) {
    this.#sources = sources;
  }

  /** Adds the refined files, and then the scripts and what bundling made with them. */
  gather(refined: readonly BuildFile[], scripts: readonly BuildFile[]): void {
    const all = [...refined, ...scripts];
    const isNewMap = ({ path, madeFrom }: BuildFile): boolean => madeFrom !== undefined && path.endsWith(".map");
    const sheets = new Set(scripts.filter(({ path }) => path.endsWith(".css")));
    for (const file of all) if (!isNewMap(file) && !sheets.has(file)) this.add(file);
    // A bundle's stylesheet holds the one whose name it takes, and a new source map outdates an old one.
    for (const file of [...sheets, ...all.filter(isNewMap)]) this.replace(file);
  }

  exchange({ before, after }: Exchange): void {
    for (const { path } of before) this.#byPath.delete(path);
    for (const file of after) this.add(file);
  }

  /** Adds a file. Its path must be free. */
  add(file: BuildFile): void {
    const rival = this.#byPath.get(file.path);
    if (rival) throw this.#sources.conflict(file.path, rival, file);
    this.replace(file);
  }

  /** Adds a file in place of any that has its path. */
  replace(file: BuildFile): void {
    this.#byPath.set(file.path, file);
    if (file.source && !this.#bySource.has(file.source.path)) this.#bySource.set(file.source.path, file.path);
  }

  get(path: string): BuildFile | undefined {
    return findAnySpelling(path, (spelling) => this.#byPath.get(spelling));
  }

  /** What became of the input at a path. */
  madeFrom(sourcePath: string): BuildFile | undefined {
    return this.#byPath.get(this.#bySource.get(sourcePath) ?? sourcePath);
  }

  /** Every file, in order of path. A file where another needs a folder is an error, since no disk could hold both. */
  sorted(): BuildFile[] {
    const files = [...this.#byPath.values()].sort((a, b) => compare(a.path, b.path));
    const checked = new Set([""]);
    for (const file of files) {
      for (let folder = folderOf(file.path); !checked.has(folder); folder = folderOf(folder)) {
        const rival = this.#byPath.get(folder);
        if (rival) throw this.#sources.conflict(folder, rival, file);
        checked.add(folder);
      }
    }
    return files;
  }
}
