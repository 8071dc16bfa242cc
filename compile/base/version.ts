import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { type Disk, fingerprint } from "./disk.js";
import { packageFoldersFrom } from "./package-folder.js";

declare const ZASSETS_BUILD: { version: string; id: string } | undefined;
const built = typeof ZASSETS_BUILD === "undefined" ? { version: "0.0.0", id: "source" } : ZASSETS_BUILD;

/** The version of zassets. */
export const VERSION = built.version;

/** A hash of zassets' own code, which every cache key holds. */
export const BUILD_ID = built.id;

/** The folder that our compiled code is in. */
export function distFolder(): string {
  return dirname(fileURLToPath(import.meta.url));
}

/** Makes a result depend on the installed versions of the packages that made it, and returns a name for those. */
export function noteTools(disk: Disk, tools: readonly string[]): string {
  const folders = packageFoldersFrom(distFolder());
  const manifests = tools.flatMap((tool) => {
    const path = folders
      .map((folder) => join(folder, tool, "package.json"))
      .find((manifest) => disk.kind(manifest) === "file");
    return path === undefined ? [] : String(disk.read(path));
  });
  return fingerprint(manifests.join());
}

/** Our own file for an import of `zassets` or one of its entries. The command may be installed globally, and not in the project. */
export function ownEntry(specifier: string): string | undefined {
  const match = /^zassets(?:\/(compile|dev|wio))?$/.exec(specifier);
  return match ? join(distFolder(), `${match[1] ?? "index"}.js`) : undefined;
}
