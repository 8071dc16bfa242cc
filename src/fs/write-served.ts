import { statSync, utimesSync } from "node:fs";
import { fileError } from "../errors.js";
import { AtomicFile } from "../io/atomic-file.js";
import { statIfAny } from "./disk-content.js";

/** Writes a file that a static server may serve. See `dateForServing`. */
export function writeServed(path: string, pieces: Iterable<Uint8Array>, mode?: number, mtime?: Date): void {
  const file = new AtomicFile(path, mode);
  try {
    for (const piece of pieces) file.write(piece);
    dateForServing(file, mtime);
    file.commit();
  } finally {
    file.discard();
  }
}

/**
 * Ends the writing, and gives the file `mtime`, or else a later second than the one that it will replace. nginx and
 * others know a version by its size and that second, and a page keeps its size when its public names change.
 */
export function dateForServing(file: AtomicFile, mtime: Date | undefined): void {
  file.end();
  const old = statIfAny(file.path);
  const second = old ? Math.floor(old.mtimeMs / 1000) + 1 : 0;
  try {
    if (mtime) utimesSync(file.temporary, mtime, mtime);
    else if (old && statSync(file.temporary).mtimeMs < second * 1000) utimesSync(file.temporary, second, second);
  } catch (error) {
    // Some mounts do not let times be set. Unless one was asked for, the file is right without it.
    if (mtime) throw fileError("write", file.path, error);
  }
}
