import { statSync, utimesSync } from "node:fs";
import { writeAtomically } from "../atomic-file.js";
import { statIfAny } from "./disk-content.js";

/**
 * Writes a file that a static server may serve, dated in a later second than the one that it replaces. nginx and
 * others know a version by its size and that second, and a page keeps its size when its public names change.
 */
export function writeServed(path: string, pieces: Iterable<Uint8Array>, mode?: number): void {
  const old = statIfAny(path);
  writeAtomically(path, pieces, mode);
  if (!old) return;
  const second = Math.floor(old.mtimeMs / 1000) + 1;
  try {
    if (statSync(path).mtimeMs < second * 1000) utimesSync(path, second, second);
  } catch {
    // Some mounts do not let times be set, and the file itself is right.
  }
}
