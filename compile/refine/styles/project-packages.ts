import { createRequire } from "node:module";
import { join } from "node:path";
import type { Disk } from "../../base/disk.js";
import { packageFoldersFrom } from "../../base/package-folder.js";
import { realPathOf } from "../../base/real-path.js";
/** The real folder of a package that is installed for one of `from`, or for one of the `carriers` that are. */
export function findPackage(
  name: string,
  from: readonly string[],
  disk: Disk,
  carriers: readonly string[] = [],
): string | undefined {
  const candidates = from
    .flatMap((folder) => packageFoldersFrom(realPathOf(folder)))
    .map((folder) => join(folder, name));
  const found = candidates.find((folder) => disk.kind(join(folder, "package.json")) === "file");
  if (found === undefined) {
    const homes = carriers.flatMap((carrier) => findPackage(carrier, from, disk) ?? []);
    return homes.length > 0 ? findPackage(name, homes, disk) : undefined;
  }
  // Its version is part of every result.
  disk.read(join(found, "package.json"));
  return realPathOf(found);
}

/** Loads the package in a folder that `findPackage` gave. */
export function loadPackage<T>(name: string, folder: string): T {
  const require = createRequire(join(folder, "package.json"));
  // A package that has "exports" can be asked for by its own name, even where it is installed under another.
  return require(require("./package.json").exports ? name : "./") as T;
}
