import { mkdirSync, readdirSync, rmdirSync, rmSync } from "node:fs";
import { dirname, join } from "node:path";
import type { FileFacts } from "../../../src/fs/asset.js";
import { signatureOf, statIfAny } from "../../../src/fs/disk-content.js";
import { dateForServing } from "../../../src/fs/write-served.js";
import { AtomicFile, isAbandoned, removeAbandoned } from "../../../src/io/atomic-file.js";
import { foldersAbove } from "../../../src/paths.js";
import { namesIn } from "../../../src/wio/executables.js";
import { pauseIfDue } from "../../base/activity.js";
import { foldersUpFrom } from "../../base/package-folder.js";
import { formatLedger, LEDGER, type Ledger, mergeLedgers } from "./ledger.js";
import { entryAt, type FolderPlan } from "./plan.js";

/**
 * Carries out a plan, in place. Every file is written under a temporary name before the first is renamed, so a
 * failure changes nothing. The ledger claims a file before it appears, so the next build completes one that is killed.
 */
export async function updateFolder(
  dir: string,
  files: ReadonlyMap<string, FileFacts>,
  plan: FolderPlan,
): Promise<void> {
  const waiting: AtomicFile[] = [];
  const open = (path: string, mode?: number): AtomicFile => {
    const file = new AtomicFile(join(dir, path), mode, waitingPlaceFor(dir, path));
    waiting.push(file);
    return file;
  };
  const openLedger = (ledger: Ledger): AtomicFile => {
    const file = open(LEDGER);
    file.write(formatLedger(ledger));
    file.end();
    return file;
  };

  const newFolders = [...foldersUpFrom(dir)].filter((folder) => !statIfAny(folder));
  try {
    mkdirSync(dir, { recursive: true });
    // It is the first to be written and the last to be renamed, so it marks a build that was killed.
    const finalLedger = openLedger(plan.after);
    const interimLedger = openLedger(mergeLedgers(plan.before, plan.after));
    const written: AtomicFile[] = [];
    for (const path of plan.writes) {
      const { content, mode, mtime } = files.get(path) as FileFacts;
      const file = open(path, mode);
      for (const chunk of content.chunks()) {
        file.write(chunk);
        await pauseIfDue();
      }
      dateForServing(file, mtime);
      written.push(file);
    }

    putInPlace(interimLedger);
    for (const path of plan.inTheWay) removeIfUnchanged(dir, path, plan);
    for (const file of written) {
      putInPlace(file);
      await pauseIfDue();
    }
    for (const path of plan.stale.keys()) removeIfUnchanged(dir, path, plan);
    const oldFolders = [...plan.before.folders].filter((folder) => !plan.after.folders.has(folder));
    for (const folder of oldFolders.sort().reverse()) removeIfEmpty(join(dir, folder));
    putInPlace(finalLedger);
  } catch (error) {
    for (const file of waiting) file.discard();
    for (const folder of newFolders) removeIfEmpty(folder);
    throw error;
  }
}

/** Removes the temporary files of a build that was killed, wherever in the folder they are. */
export function tidyFolder(dir: string): void {
  if (![dir, dirname(join(dir, LEDGER))].some((folder) => namesIn(folder).some(isAbandoned))) return;
  const sweep = (folder: string): void => {
    for (const name of namesIn(folder)) if (entryAt(join(folder, name))?.isDirectory()) sweep(join(folder, name));
    removeAbandoned(folder);
  };
  sweep(dir);
}

/** In the innermost folder that exists, which is on the file's own disk even where that is a mount. */
function waitingPlaceFor(dir: string, path: string): string {
  const folder = [...foldersAbove(path)].find((each) => statIfAny(join(dir, each))?.isDirectory());
  return join(dir, folder ?? "", "file");
}

function putInPlace(file: AtomicFile): void {
  if (entryAt(file.path)?.isDirectory()) removeEmptyTree(file.path);
  mkdirSync(dirname(file.path), { recursive: true });
  file.commit();
}

/** The user may have saved over it since the plan was made. */
function removeIfUnchanged(dir: string, path: string, { stale }: FolderPlan): void {
  const stats = entryAt(join(dir, path));
  if (stats && signatureOf(stats) === stale.get(path)) rmSync(join(dir, path), { force: true });
}

/** It fails, and loses nothing, if there is a file in it. */
function removeEmptyTree(folder: string): void {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    if (entry.isDirectory()) removeEmptyTree(join(folder, entry.name));
  }
  rmdirSync(folder);
}

function removeIfEmpty(folder: string): void {
  try {
    rmdirSync(folder);
  } catch {
    // It holds someone else's files.
  }
}
