import { lstatSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { fileError, ZassetsError } from "../errors.js";
import { foldersAbove, isSafePath } from "../paths.js";
import type { FileFacts } from "./asset.js";
import { writeServed } from "./write-served.js";

/** Writes files under `dir`. Every path is checked before anything is written. */
export function extractFiles(paths: readonly string[], open: (path: string) => FileFacts, dir: string): void {
  refuseUnsafePaths(paths, dir);
  try {
    mkdirSync(dir, { recursive: true });
  } catch (error) {
    throw fileError("write", dir, error);
  }
  for (const path of paths) {
    const { content, mode, mtime } = open(path);
    // The rename replaces a link at the path; it does not follow it.
    writeServed(join(dir, path), content.chunks(), mode & 0o111 ? 0o755 : 0o644, mtime);
  }
}

/** Refuses a path that would lead out of `dir`, by its name or through a symbolic link. */
export function refuseUnsafePaths(paths: Iterable<string>, dir: string): void {
  const folders = new Set<string>();
  for (const path of paths) {
    if (!isSafePath(path)) throw unsafe(path, dir, "its name leads out of the folder, or means something else here");
    for (const folder of foldersAbove(path)) folders.add(folder);
  }
  for (const folder of folders) {
    if (isLink(join(dir, folder)))
      throw unsafe(folder, dir, "a symbolic link of that name is in the way. Remove the link");
  }
}

function isLink(path: string): boolean {
  try {
    return lstatSync(path).isSymbolicLink();
  } catch {
    // Writing there will say what is wrong.
    return false;
  }
}

function unsafe(path: string, dir: string, cause: string): ZassetsError {
  return new ZassetsError("ERR_UNSAFE_PATH", `${path}: cannot extract into ${dir}: ${cause}. Nothing was written.`);
}
