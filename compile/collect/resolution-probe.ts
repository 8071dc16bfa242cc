import { basename, dirname, join, resolve } from "node:path";
import type { Disk } from "../base/disk.js";
import { foldersUpFrom, packageFoldersFrom, packageNameOf } from "../base/package-folder.js";

/**
 * A resolver does not say which files it looked for, or which settings it read. This looks at the same ones through `disk`,
 * so that a new file which would change how an import resolves is noticed.
 */
export class ResolutionProbe {
  readonly #disk: Disk;
  readonly #seenPaths = new Set<string>();
  readonly #seenFolders = new Set<string>();

  constructor(disk: Disk) {
    this.#disk = disk;
  }

  /** Notes what a loaded file's neighbours and manifests are. */
  loaded(path: string): void {
    this.#near(path);
    this.manifestsAbove(path);
  }

  /** Notes the package.json files that may have a say in a file's imports. */
  manifestsAbove(path: string): void {
    for (const folder of foldersUpFrom(dirname(path))) {
      if (basename(folder) === "node_modules" || this.#seenFolders.has(folder)) break;
      this.#seenFolders.add(folder);
      this.#read(join(folder, "package.json"));
    }
  }

  /** Notes everywhere that an import from `folder` could lead. */
  imported(specifier: string, folder: string): void {
    if (/^[./]/.test(specifier)) {
      this.#near(resolve(folder, specifier));
      return;
    }
    const name = packageNameOf(specifier);
    for (const packages of packageFoldersFrom(folder)) {
      if (this.#disk.kind(packages) !== "folder") continue;
      this.#near(join(packages, specifier));
      this.#disk.noteLink(join(packages, name));
      if (this.#read(join(packages, name, "package.json"))) return;
    }
  }

  #near(path: string): void {
    if (this.#seenPaths.has(path)) return;
    this.#seenPaths.add(path);
    const stem = basename(path).replace(/\.[cm]?[jt]sx?$/, "");
    const names = this.#disk.names(dirname(path), stem);
    const rivals = names.filter((name) => name === basename(path) || name.startsWith(`${stem}.`));
    for (const name of rivals) this.#disk.noteLink(join(dirname(path), name));
    if (names.includes(basename(path))) this.#disk.names(path, "index");
  }

  #read(path: string): Buffer | undefined {
    return this.#disk.kind(path) === "file" ? this.#disk.peek(path) : undefined;
  }
}
