import { createHash } from "node:crypto";
import { lstatSync, readdirSync, type Stats } from "node:fs";
import { join } from "node:path";
import { codeOf, ZassetsError } from "../../../src/errors.js";
import type { FileFacts } from "../../../src/fs/asset.js";
import { signatureOf, statIfAny } from "../../../src/fs/disk-content.js";
import { chunksOf, FileSource } from "../../../src/io/byte-source.js";
import { foldersAbove } from "../../../src/paths.js";
import { pauseIfDue } from "../../base/activity.js";
import { isPage } from "../../base/file-kinds.js";
import { realPathOf } from "../../base/real-path.js";
import { ANY_BYTES, type Ledger, readLedger } from "./ledger.js";

/** What makes a folder hold a build's files. */
export interface FolderPlan {
  /** In the order in which they are to appear: new files, changed ones, and then pages, which refer to those. */
  readonly writes: readonly string[];
  /** Those of them that take the place of a file which no build wrote. */
  readonly usersFiles: readonly string[];
  /** The files of earlier builds that are no longer wanted, each with its signature. */
  readonly stale: ReadonlyMap<string, string>;
  /** Those of them that are where a file or folder is needed, and so have to go first. */
  readonly inTheWay: readonly string[];
  readonly before: Ledger;
  readonly after: Ledger;
}

/** Compares a folder with the files that it should hold. It writes nothing. */
export async function planFolder(dir: string, files: ReadonlyMap<string, FileFacts>): Promise<FolderPlan> {
  const before = readLedger(dir);
  const isListed = (path: string, hash: string): boolean =>
    before.files.get(path)?.some((listed) => listed === hash || listed === ANY_BYTES) === true;

  const owned = new Map<string, string[]>();
  const [added, changed, usersFiles]: [string[], string[], string[]] = [[], [], []];
  for (const [path, facts] of files) {
    const hash = await hashOf(facts.content.chunks());
    const stats = entryAt(join(dir, path));
    const present = statIfAny(join(dir, path))?.isFile() ? await hashOfFile(join(dir, path)) : "";
    const isOurs = stats?.isFile() === true && isListed(path, present);
    // A file of the user's that is right already stays theirs.
    if (present === hash && !isOurs) continue;
    owned.set(path, [hash]);
    if (!stats || stats.isDirectory()) added.push(path);
    else if (present !== hash || !hasModeAndTime(stats, facts)) changed.push(path);
    if (stats && !stats.isDirectory() && !isOurs) usersFiles.push(path);
  }

  const stale = new Map<string, string>();
  const isWanted = wantedTest(dir, files);
  for (const path of before.files.keys()) {
    const full = join(dir, path);
    const stats = files.has(path) ? undefined : entryAt(full);
    if (!stats?.isFile() || isWanted(path, stats) || realPathOf(full) !== full) continue;
    if (isListed(path, await hashOfFile(full))) stale.set(path, signatureOf(stats));
  }

  const needed = new Set([...files.keys()].flatMap((path) => [...foldersAbove(path)]));
  const isOurFolder = (path: string): boolean => before.folders.has(path) || !entryAt(join(dir, path))?.isDirectory();
  const writes = [...added, ...changed];
  return {
    writes: [...writes.filter((path) => !isPage(path)), ...writes.filter(isPage)],
    usersFiles,
    stale,
    inTheWay: obstacles(dir, added, needed, stale),
    before,
    after: { files: owned, folders: new Set([...needed].filter(isOurFolder)) },
  };
}

/** Where a disk ignores case, the stale "A.txt" and the wanted "a.txt" are one file. */
function wantedTest(dir: string, files: ReadonlyMap<string, FileFacts>): (path: string, stats: Stats) => boolean {
  const fold = (path: string): string => path.normalize().toLowerCase();
  const wanted = new Map([...files.keys()].map((path) => [fold(path), path]));
  return (path, { ino }) => {
    const twin = wanted.get(fold(path));
    return twin !== undefined && entryAt(join(dir, twin))?.ino === ino;
  };
}

/** The files where a folder is needed, and in folders where a file is. One of the user's is an error. */
function obstacles(
  dir: string,
  added: readonly string[],
  folders: ReadonlySet<string>,
  stale: ReadonlyMap<string, string>,
): string[] {
  const filesAt = (path: string): string[] => {
    const stats = entryAt(join(dir, path));
    if (!stats?.isDirectory()) return stats ? [path] : [];
    return readdirSync(join(dir, path)).flatMap((name) => filesAt(`${path}/${name}`));
  };
  const found = [
    ...[...folders].filter((path) => entryAt(join(dir, path)) && !statIfAny(join(dir, path))?.isDirectory()),
    ...added.flatMap(filesAt),
  ];
  const theirs = found.find((path) => !stale.has(path));
  if (theirs === undefined) return found;
  const cause =
    "no build wrote it, and it is in the way of a file or folder of this one. Move it. Nothing was written.";
  throw new ZassetsError("ERR_CONFLICT", `${join(dir, theirs)}: ${cause}`);
}

function hasModeAndTime(stats: Stats, { mode, mtime }: FileFacts): boolean {
  if (mtime && Math.abs(mtime.getTime() - stats.mtimeMs) >= 1000) return false;
  return process.platform === "win32" || (stats.mode & 0o100) === (mode & 0o100);
}

/** What is at a path, without following a link there. */
export function entryAt(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch (error) {
    if (codeOf(error) === "ENOTDIR") return undefined;
    throw error;
  }
}

async function hashOfFile(path: string): Promise<string> {
  const file = new FileSource(path);
  return hashOf(chunksOf(file)).finally(() => file.close());
}

async function hashOf(chunks: Iterable<Buffer>): Promise<string> {
  const hash = createHash("sha256");
  for (const chunk of chunks) {
    hash.update(chunk);
    await pauseIfDue();
  }
  return hash.digest("hex").slice(0, 32);
}
