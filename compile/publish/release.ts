import { mapLimited } from "../base/concurrency.js";
import type { BuildEvents } from "../base/diagnostics.js";
import { AT_ONCE, type Destination, jsonUpload, type Upload } from "./destination.js";
import { ledgerKey, readLedgers, withRelease } from "./ledger.js";
import { mapOf, settleMap } from "./name-map.js";
import { Ownership } from "./ownership.js";
import { mergePlans, type Planned, type PlannedPack } from "./plan.js";
import { isThere, survey } from "./presence.js";
import { prune, unneeded } from "./prune.js";

/** What `publish` did or, in a dry run, would do. All are paths at the destination. */
export interface Published {
  readonly uploaded: readonly string[];
  readonly skipped: readonly string[];
  readonly deleted: readonly string[];
}

/** How a release is carried out. */
export interface ReleaseOptions extends Pick<BuildEvents, "onProgress" | "onWarning"> {
  readonly keep?: number | undefined;
  readonly dryRun?: boolean | undefined;
}

/** Brings a destination up to date with packs: claims their files, uploads those that are missing, and prunes. */
export async function release(
  packs: readonly PlannedPack[],
  destination: Destination,
  options: ReleaseOptions,
): Promise<Published> {
  const { keep, dryRun, onProgress, onWarning } = options;
  const files = mergePlans(packs);
  const present = await destination.list();
  destination.checkRoom?.(
    files.map(({ key }) => key),
    present,
  );
  let ledgers = await readLedgers(destination);
  const { skipped, changed } = await survey(files, destination, present, [...ledgers.values()]);
  for (const key of changed) {
    const cause =
      "this immutable file has changed and kept its path. It is replaced, but visitors may hold the old one for a year.";
    onWarning?.({ file: key, message: `${cause} Give it another name, or do not mark it immutable.` });
  }
  const ownership = new Ownership(ledgers.values(), files, present, new Set(skipped));
  for (const { key, phase } of files) {
    if (phase === "public" || !ownership.replacesOthers(key)) continue;
    onWarning?.({
      file: key,
      message: "the destination has a file here that zassets did not publish. The pack's replaces it.",
    });
  }

  /** Returns whether any ledger changed. */
  const record = async (isComplete: boolean): Promise<boolean> => {
    let hasChanged = false;
    for (const pack of packs) {
      const before = ledgers.get(pack.namespace);
      const ledger = withRelease(before, pack, (key) => ownership.isBorrowed(key), isComplete);
      if (ledger === before) continue;
      if (!dryRun) await destination.put(jsonUpload(ledgerKey(pack.namespace), ledger));
      ledgers.set(pack.namespace, ledger);
      hasChanged = true;
    }
    return hasChanged;
  };

  const map = mapOf([...ledgers.values(), ...packs]);
  const isNewClaim = await record(false);
  if (isNewClaim && skipped.size > 0 && !dryRun) {
    // Another pack's run may have deleted a file before it could see the claim. See `prune`.
    const stillThere = await destination.list();
    for (const key of skipped) if (!stillThere.has(key)) skipped.delete(key);
  }

  const missing = (phase: Planned["phase"]): Upload[] =>
    files.filter((file) => file.phase === phase && !skipped.has(file.key));
  // Nothing appears before what it refers to.
  const batches = [missing("public"), missing("by path"), isThere(map, present) ? [] : [map], missing("page")];
  const uploaded = batches.flat().map(({ key }) => key);
  let done = 0;
  for (const batch of dryRun ? [] : batches) {
    await mapLimited(batch, AT_ONCE, async (file) => {
      await destination.put(file, file === map ? [] : ownership.siblingsOf(file.key));
      onProgress?.({ stage: "upload", done: ++done, total: uploaded.length });
    });
  }
  await record(true);
  if (!dryRun) ledgers = await settleMap(destination);

  if (keep === undefined) return { uploaded, skipped: [...skipped], deleted: [] };
  const pruning = { destination, keep, present, ownership };
  const all = [...ledgers.values()];
  return { uploaded, skipped: [...skipped], deleted: dryRun ? unneeded(all, pruning) : await prune(all, pruning) };
}
