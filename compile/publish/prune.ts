import { MAX_READ_BYTES, MIB } from "../../src/limits.js";
import { mapLimited } from "../base/concurrency.js";
import { AT_ONCE, type Destination, jsonUpload, type Present, type Upload } from "./destination.js";
import { type Ledger, ledgerKey, ownedBy, readLedgers, trimmed } from "./ledger.js";
import type { Ownership } from "./ownership.js";

/** What a run knows when it comes to delete. */
export interface Pruning {
  readonly destination: Destination;
  readonly keep: number;
  readonly present: ReadonlyMap<string, Present>;
  readonly ownership: Ownership;
}

const BATCH_FILES = 256;
const BATCH_BYTES = 64 * MIB;

/** The files of ours that none of any pack's last `keep` releases needs. */
export function unneeded(ledgers: readonly Ledger[], { keep, present }: Pruning): string[] {
  const needed = neededBy(ledgers, keep);
  const ours = ownedBy(ledgers.flatMap(({ releases }) => releases));
  return [...ours].filter((key) => !needed.has(key) && present.has(key)).sort();
}

/**
 * Deletes those files, forgets their releases, and returns what it deleted.
 *
 * Another pack's run may find one of the files there meanwhile, and count on it. That run records its claim and then
 * looks again; this one deletes and then reads the claims again. So one of the two notices, and puts the file back.
 */
export async function prune(ledgers: readonly Ledger[], pruning: Pruning): Promise<string[]> {
  const { destination, keep, present, ownership } = pruning;
  const deleted: string[] = [];
  let needed = neededBy(ledgers, keep);
  for (const batch of inBatches(unneeded(ledgers, pruning), present)) {
    const keys = batch.filter((key) => !needed.has(key));
    const copies = await mapLimited(keys, AT_ONCE, async (key) => {
      const fits = (present.get(key)?.size ?? 0) <= MAX_READ_BYTES;
      const copy = fits ? await destination.read(key) : undefined;
      await destination.remove(key, ownership.siblingsOf(key));
      return copy;
    });
    needed = neededBy([...(await readLedgers(destination)).values()], keep);
    await restore(
      copies.flatMap((copy) => (copy && needed.has(copy.key) ? copy : [])),
      pruning,
    );
    deleted.push(...keys.filter((key) => !needed.has(key)));
  }
  for (const ledger of ledgers) await forgetOldReleases(ledger, pruning);
  return deleted;
}

function neededBy(ledgers: readonly Ledger[], keep: number): Set<string> {
  return new Set(ledgers.flatMap((ledger) => trimmed(ledger, keep).releases.flatMap(({ keys }) => keys)));
}

function* inBatches(keys: readonly string[], present: ReadonlyMap<string, Present>): Generator<string[]> {
  let batch: string[] = [];
  let bytes = 0;
  for (const key of keys) {
    batch.push(key);
    bytes += present.get(key)?.size ?? 0;
    if (batch.length < BATCH_FILES && bytes < BATCH_BYTES) continue;
    yield batch;
    batch = [];
    bytes = 0;
  }
  if (batch.length > 0) yield batch;
}

async function restore(copies: readonly Upload[], { destination, ownership }: Pruning): Promise<void> {
  if (copies.length === 0) return;
  // The other run may have put newer bytes at the same path.
  const there = await destination.list();
  for (const copy of copies) if (!there.has(copy.key)) await destination.put(copy, ownership.siblingsOf(copy.key));
}

async function forgetOldReleases(ledger: Ledger, { destination, keep }: Pruning): Promise<void> {
  const shorter = trimmed(ledger, keep);
  if (shorter === ledger) return;
  // A ledger that has changed belongs to a run that is going on.
  const current = (await readLedgers(destination)).get(ledger.namespace);
  if (JSON.stringify(current) === JSON.stringify(ledger))
    await destination.put(jsonUpload(ledgerKey(ledger.namespace), shorter));
}
