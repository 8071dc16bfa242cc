import { join } from "node:path";
import type { Disk } from "../base/disk.js";
import type { Place } from "../base/file.js";
import { packageFoldersFrom } from "../base/package-folder.js";
import type { Sources } from "../collect/sources.js";
import { referenceIn, whole } from "../references/reference.js";
import { isUrlLike } from "../references/script.js";

const EXTENSIONS = [".tsx", ".ts", ".jsx", ".js", ".mjs", ".json", ".css"];
const ENDINGS = ["", ...EXTENSIONS, ...EXTENSIONS.map((extension) => `/index${extension}`)];

/** The file that an import's URL names, in the pack's layout or on disk, with or without its extension. */
export function resolveImport(sources: Sources, from: Place, specifier: string, disk: Disk): Place | undefined {
  const url = specifier === "." || specifier === ".." ? `${specifier}/` : specifier;
  const path = isUrlLike(url) ? referenceIn(whole(url), "import")?.path : undefined;
  if (path === undefined) return undefined;
  for (const ending of path.endsWith("/") ? ENDINGS.filter((each) => each.startsWith("/")) : ENDINGS) {
    const place = sources.locate(from, path + ending, disk);
    if (place) return place;
  }
  return undefined;
}

/** Whether a package can be imported from a folder. */
export function isInstalled(name: string, from: string, disk: Disk): boolean {
  return packageFoldersFrom(from).some((folder) => disk.kind(join(folder, name)) === "folder");
}
