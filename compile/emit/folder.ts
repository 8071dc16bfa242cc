import {
  chmodSync,
  copyFileSync,
  linkSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  symlinkSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { removeAbandoned, temporaryNameBeside, writeAtomically } from "../../src/atomic-file.js";
import { withFile } from "../../src/byte-source.js";
import { fileError, isOurError, ZassetsError } from "../../src/errors.js";
import type { FileFacts } from "../../src/fs/asset.js";
import type { Content } from "../../src/fs/content.js";
import { statIfAny } from "../../src/fs/disk-content.js";
import { extractFiles } from "../../src/fs/extract.js";
import { pathInside } from "../../src/fs/inputs.js";
import { HIDDEN_FOLDER } from "../../src/pack/layout.js";
import { folderOf } from "../../src/paths.js";
import { realPathOf } from "../real-path.js";

/** The list of what the last build wrote. Only files on it are ever removed. */
const LEDGER = `${HIDDEN_FOLDER}written.json`;

/** Makes a folder hold `files`, and tells whether it changed. Files that no build wrote stay. */
export function emitFolder(path: string, files: ReadonlyMap<string, FileFacts>, isDryRun: boolean): boolean {
  const dir = realPathOf(path);
  const stats = statIfAny(dir);
  if (stats && !stats.isDirectory()) {
    throw new ZassetsError(
      "ERR_IO",
      `${path}: it is a file, and an output with this name is a folder. End the name in .zip, .ts or .js, or choose another.`,
    );
  }
  const ledger = JSON.stringify([...files.keys()], undefined, 1);
  const changed = [...files].filter(([name, facts]) => !isInPlace(join(dir, name), facts)).map(([name]) => name);
  const written = readLedger(dir);
  const stale = written.filter((name) => !files.has(name));
  if (stats && changed.length + stale.length === 0 && written.length === files.size) return false;
  if (isDryRun) return true;

  const update = (target: string): void => {
    for (const name of stale) remove(target, name);
    extractFiles(changed, (name) => files.get(name) as FileFacts, target);
    writeAtomically(join(target, LEDGER), [ledger]);
  };
  // A mount point cannot be renamed, and a shell in the folder would be left behind.
  const mustStay = stats && (stats.dev !== statSync(dirname(dir)).dev || pathInside(dir, process.cwd()) !== undefined);
  try {
    if (mustStay) update(dir);
    else swapIn(dir, stats !== undefined, update);
  } catch (error) {
    throw fileError("write", path, error);
  }
  return true;
}

/** Updates a twin made of hard links, and then exchanges the two, so the folder is never half new. */
function swapIn(dir: string, exists: boolean, update: (target: string) => void): void {
  removeAbandoned(dirname(dir));
  const [twin, old] = [temporaryNameBeside(dir), temporaryNameBeside(dir)];
  try {
    if (exists) linkTree(dir, twin);
    update(twin);
    // If the build is killed between the two renames, the old folder has a name that no later one tidies away.
    const aside = `${old}.old`;
    if (exists) renameSync(dir, aside);
    renameSync(twin, dir);
    if (exists) renameSync(aside, old);
  } catch (error) {
    // The user knows the folder by its own name.
    throw isOurError(error)
      ? new ZassetsError(error.code, error.message.replaceAll(twin, dir), { cause: error })
      : error;
  } finally {
    for (const leftover of [twin, old]) rmSync(leftover, { recursive: true, force: true });
  }
}

function linkTree(from: string, to: string): void {
  mkdirSync(to);
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const [source, target] = [join(from, entry.name), join(to, entry.name)];
    if (entry.isDirectory()) linkTree(source, target);
    else if (entry.isSymbolicLink()) symlinkSync(readlinkSync(source), target);
    else linkOrCopy(source, target);
  }
  chmodSync(to, statSync(from).mode);
}

function linkOrCopy(source: string, target: string): void {
  try {
    linkSync(source, target);
  } catch {
    copyFileSync(source, target);
  }
}

function isInPlace(path: string, { content, mode, mtime }: FileFacts): boolean {
  const stats = statIfAny(path);
  if (!stats?.isFile() || stats.size !== content.size || (mtime && Math.abs(mtime.getTime() - stats.mtimeMs) >= 1000))
    return false;
  if (process.platform !== "win32" && (stats.mode & 0o100) !== (mode & 0o100)) return false;
  return fileHolds(path, content);
}

/** Whether a file on disk has exactly these bytes. */
export function fileHolds(path: string, content: Content): boolean {
  return withFile(path, (file) => {
    if (file.size !== content.size) return false;
    let at = 0;
    for (const chunk of content.chunks()) {
      if (!file.read(at, chunk.length).equals(chunk)) return false;
      at += chunk.length;
    }
    return true;
  });
}

function readLedger(dir: string): string[] {
  try {
    const names: unknown[] = JSON.parse(readFileSync(join(dir, LEDGER), "utf8"));
    return names.filter(
      (name): name is string => typeof name === "string" && Boolean(pathInside(dir, realPathOf(join(dir, name)))),
    );
  } catch {
    return [];
  }
}

function remove(dir: string, name: string): void {
  if (statIfAny(join(dir, name))?.isFile()) rmSync(join(dir, name));
  removeEmptyFolders(dir, name);
}

/** Removes the folders that a file which is gone has left empty. */
export function removeEmptyFolders(dir: string, name: string): void {
  for (let folder = folderOf(name); folder !== ""; folder = folderOf(folder)) {
    if (
      !lstatSync(join(dir, folder), { throwIfNoEntry: false })?.isDirectory() ||
      readdirSync(join(dir, folder)).length > 0
    )
      return;
    rmdirSync(join(dir, folder));
  }
}
