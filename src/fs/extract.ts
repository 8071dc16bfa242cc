import { lstatSync, mkdirSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { fileError, ZassetsError } from "../errors.js";
import { escapesRoot, folderOf, normalizePath } from "../paths.js";
import type { FileFacts } from "./asset.js";
import { writeServed } from "./write-served.js";

/** Writes files under `dir`. Every path is checked before anything is written. */
export function extractFiles(paths: readonly string[], open: (path: string) => FileFacts, dir: string): void {
  const folders = new Set<string>();
  for (const path of paths) {
    if (!staysInside(path)) throw unsafe(path, dir, "its name leads out of the folder");
    for (let folder = folderOf(path); folder !== ""; folder = folderOf(folder)) folders.add(folder);
  }
  attempt(dir, () => {
    mkdirSync(dir, { recursive: true });
    for (const folder of folders) {
      if (lstatSync(join(dir, folder), { throwIfNoEntry: false })?.isSymbolicLink()) {
        throw unsafe(folder, dir, "a symbolic link of that name is in the way. Remove the link");
      }
    }
  });
  for (const path of paths) {
    const { content, mode, mtime } = open(path);
    const target = join(dir, path);
    // The rename replaces a link at `target`; it does not follow it.
    writeServed(target, content.chunks(), mode & 0o111 ? 0o755 : 0o644);
    if (mtime) attempt(target, () => utimesSync(target, mtime, mtime));
  }
}

function staysInside(path: string): boolean {
  if (path === "" || path.includes("\0") || path !== normalizePath(path) || escapesRoot(path)) return false;
  return process.platform !== "win32" || !/[\\:]/.test(path);
}

function unsafe(path: string, dir: string, cause: string): ZassetsError {
  return new ZassetsError("ERR_UNSAFE_PATH", `${path}: cannot extract into ${dir}: ${cause}. Nothing was written.`);
}

function attempt(path: string, step: () => void): void {
  try {
    step();
  } catch (error) {
    throw fileError("write", path, error);
  }
}
