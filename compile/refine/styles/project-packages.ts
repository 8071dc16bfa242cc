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
  disk.peek(join(found, "package.json"));
  disk.noteLink(found);
  return realPathOf(found);
}
