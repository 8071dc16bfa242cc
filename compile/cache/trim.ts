import { existsSync, readdirSync, readFileSync, rmSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { statIfAny } from "../../src/fs/disk-content.js";
import { ownerOfTemporary, writeAtomically } from "../../src/io/atomic-file.js";
import { MIB } from "../../src/limits.js";

const CACHE_LIMIT_BYTES = 512 * MIB;
const BLOCK_BYTES = 4096;
const HOUR_MS = 3_600_000;

/** Notes that an entry is still wanted. The hour's grace saves a write for each file of each build. */
export function markUsed(path: string): void {
  const now = new Date();
  try {
    if (now.getTime() - statSync(path).mtimeMs > HOUR_MS) utimesSync(path, now, now);
  } catch {
    // A read-only cache is still good to read.
  }
}

/**
 * Adds what a build wrote to a running total, and past the limit removes the least recently used entries.
 * Only files with our own names are touched, since `--cache-dir` may name a folder that holds others.
 */
export function trimCache(folder: string, written: readonly number[], limit = CACHE_LIMIT_BYTES): void {
  const ledger = join(folder, "zassets-cache-size");
  try {
    const before = existsSync(ledger) ? Number.parseInt(readFileSync(ledger, "utf8"), 10) : Number.NaN;
    const total = written.reduce((sum, size) => sum + onDisk(size), before);
    // Builds that are killed or run together leave the total short, so it is counted afresh now and then.
    const isTrusted = total >= 0 && total <= limit && Date.now() - statSync(ledger).mtimeMs < HOUR_MS;
    writeAtomically(ledger, [String(isTrusted ? total : removeOldest(folder, limit * 0.75))]);
  } catch {
    // The next build that writes tries again.
  }
}

function removeOldest(folder: string, room: number): number {
  const entries: { path: string; size: number; used: number }[] = [];
  for (const shard of readdirSync(folder).filter((name) => /^[0-9a-f]$/.test(name))) {
    for (const name of readdirSync(join(folder, shard))) {
      const path = join(folder, shard, name);
      const stats = statIfAny(path);
      const isOurs = /^[0-9a-f]{32}$/.test(name) || ownerOfTemporary(name) !== undefined;
      if (stats?.isFile() && isOurs) entries.push({ path, size: onDisk(stats.size), used: stats.mtimeMs });
    }
  }
  let kept = 0;
  for (const { path, size } of entries.sort((a, b) => b.used - a.used)) {
    if (kept + size <= room) kept += size;
    else rmSync(path, { force: true });
  }
  return kept;
}

function onDisk(size: number): number {
  return Math.ceil(size / BLOCK_BYTES) * BLOCK_BYTES;
}
