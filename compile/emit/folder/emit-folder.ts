import { join } from "node:path";
import { fileError, ZassetsError } from "../../../src/errors.js";
import type { FileFacts } from "../../../src/fs/asset.js";
import { statIfAny } from "../../../src/fs/disk-content.js";
import { refuseUnsafePaths } from "../../../src/fs/extract.js";
import { realPathOf } from "../../base/real-path.js";
import { formatLedger } from "./ledger.js";
import { planFolder } from "./plan.js";
import { tidyFolder, updateFolder } from "./update.js";

/** How a folder is written. */
export interface FolderOptions {
  /** Only find out whether it would change. */
  readonly isDryRun: boolean;
  /** Hears, before anything is written, of the files that no build wrote and this one replaces. It may throw. */
  beforeReplacing(paths: readonly string[]): void;
}

/** Makes a folder hold `files`, and tells whether it changed. Its other files are not touched. */
export async function emitFolder(
  path: string,
  files: ReadonlyMap<string, FileFacts>,
  { isDryRun, beforeReplacing }: FolderOptions,
): Promise<boolean> {
  const dir = realPathOf(path);
  const stats = statIfAny(dir);
  if (stats && !stats.isDirectory()) {
    const remedy = "End the name in .zip, .ts or .js, or choose another.";
    throw new ZassetsError("ERR_IO", `${path}: it is a file, and an output with this name is a folder. ${remedy}`);
  }
  try {
    if (!isDryRun) tidyFolder(dir);
    const plan = await planFolder(dir, files);
    const changes = !stats || plan.writes.length + plan.stale.size > 0;
    if (isDryRun) return changes;
    refuseUnsafePaths(plan.writes, dir);
    beforeReplacing(plan.usersFiles.map((name) => join(dir, name)));
    if (changes || formatLedger(plan.before) !== formatLedger(plan.after)) await updateFolder(dir, files, plan);
    return changes;
  } catch (error) {
    throw fileError("write", path, error);
  }
}
