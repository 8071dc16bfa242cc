import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { statIfAny } from "../../src/fs/disk-content.js";
import { toSlashes } from "../../src/fs/inputs.js";
import { isInPackage, packageFoldersFrom, parseManifest } from "../base/package-folder.js";
import { realPathOf } from "../base/real-path.js";

/** What is read of a package.json. */
export interface Manifest {
  name?: string;
  type?: string;
  os?: string[];
  cpu?: string[];
  libc?: string[];
  dependencies?: object;
  optionalDependencies?: object;
  peerDependencies?: object;
}

/** Gives packages their places in one tree of `node_modules`, in which each finds what it found where it is installed. */
export class PackageLayout {
  /** The folder on disk of the package at each place. */
  readonly homes = new Map<string, string>();
  readonly #places = new Map<string, string>();

  /** `roots` and `needsOf` give packages by the names that they are asked for by. The first root of a name gets that name. */
  constructor(roots: Iterable<readonly [name: string, home: string]>, needsOf: (home: string) => Map<string, string>) {
    for (const [name, home] of roots) {
      const free = [asInstalled(home), `node_modules/${name}`, `p${this.homes.size}/node_modules/${name}`];
      if (!this.#places.has(home))
        this.#put(free.find((place) => place?.endsWith(name) && !this.homes.has(place)) as string, home);
    }
    // The map grows while it is walked, so a package's own needs are settled before those of the packages under it.
    for (const [place, home] of this.homes)
      for (const [name, needed] of needsOf(home)) this.#provide(place, name, needed);
  }

  /** Where a package is; undefined for one that is not carried. */
  placeOf(home: string): string | undefined {
    return this.#places.get(home);
  }

  #provide(dependent: string, name: string, home: string): void {
    const parts = `/${dependent}`.split("/node_modules/");
    const above = parts.map((_, index) => parts.slice(0, parts.length - index).join("/node_modules/"));
    const visible = [...above, ""].map((folder) => `${folder}/node_modules/${name}`.slice(1));
    const taken = visible.findIndex((place) => this.homes.has(place));
    if (this.homes.get(visible[taken] ?? "") === home) return;
    // Two packages that need other versions of each other would nest for ever.
    if (parts.length > 12) return;
    const free = taken < 0 ? visible : visible.slice(0, taken);
    const place = free.find((each) => each === asInstalled(home)) ?? (taken < 0 ? free.at(-1) : free[0]);
    if (place) this.#put(place, home);
  }

  #put(place: string, home: string): void {
    this.homes.set(place, home);
    if (!this.#places.has(home)) this.#places.set(home, place);
  }
}

/** The place that npm has given a package. pnpm's store has none that works without links. */
function asInstalled(home: string): string | undefined {
  const place = /(?<=\/)node_modules\/.*/.exec(toSlashes(home))?.[0];
  return place?.includes("/.") ? undefined : place;
}

/** A package's manifest, or no fields. */
export function manifestOf(home: string): Manifest {
  const path = join(home, "package.json");
  return existsSync(path) ? parseManifest(readFileSync(path, "utf8")) : {};
}

/** The folder of the package that Node finds by a name from a folder. */
export function installedFor(from: string, name: string): string | undefined {
  const found = packageFoldersFrom(from)
    .map((folder) => join(folder, name))
    .find((folder) => statIfAny(folder)?.isDirectory());
  return found && realPathOf(found);
}

/** The files in a folder, without the packages under it. Outside an installed package, dot-names may be secrets. */
export function filesUnder(folder: string, onDotName?: (path: string) => void): string[] {
  const takesDotNames = isInPackage(folder);
  const below = (inner: string, above: readonly string[]): string[] => {
    const real = realPathOf(join(folder, inner));
    if (above.includes(real)) return [];
    return readdirSync(real, { withFileTypes: true }).flatMap((entry) => {
      const isHidden = entry.name.startsWith(".") && !takesDotNames;
      if (isHidden) onDotName?.(inner + entry.name);
      if (isHidden || entry.name === "node_modules") return [];
      const kind = entry.isSymbolicLink() ? statIfAny(join(real, entry.name)) : entry;
      return kind?.isDirectory()
        ? below(`${inner}${entry.name}/`, [...above, real])
        : kind?.isFile()
          ? inner + entry.name
          : [];
    });
  };
  return below("", []).sort();
}
