import { ZassetsError } from "../../src/errors.js";
import { HIDDEN_FOLDER } from "../../src/pack/layout.js";
import { escapesRoot, normalizePath } from "../../src/paths.js";
import { fingerprint } from "../base/disk.js";
import { type Destination, SIBLINGS } from "./destination.js";
import type { PlannedPack } from "./plan.js";

/** One release of one pack, as the destination remembers it. */
export interface Release {
  readonly id: string;
  /** False from before its first upload until after its last, so that a run which was cut off does not count. */
  readonly isComplete: boolean;
  /** The files that it needs. */
  readonly keys: readonly string[];
  /** Those of them, and of their siblings, that were there already, and that no run of ours had put there. */
  readonly borrowed: readonly string[];
}

/** A pack's releases, oldest first, and the public names of the newest. */
export interface Ledger {
  readonly version: 1;
  readonly namespace: string;
  readonly names: Readonly<Record<string, string>>;
  readonly releases: readonly Release[];
}

const FOLDER = `${HIDDEN_FOLDER}releases/`;

/** Each pack has a ledger of its own, so that different packs can be published at the same time. */
export function ledgerKey(namespace: string): string {
  return `${FOLDER}${namespace.replace(/[^\w-]/g, "_").slice(0, 60)}-${fingerprint(namespace).slice(0, 8)}.json`;
}

/** Reads every pack's ledger. One that cannot be understood stops the run, since deleting depends on it. */
export async function readLedgers(destination: Destination): Promise<Map<string, Ledger>> {
  const ledgers = new Map<string, Ledger>();
  for (const key of [...(await destination.list(FOLDER)).keys()].filter((each) => each.endsWith(".json")).sort()) {
    const file = await destination.read(key);
    if (!file) continue;
    const ledger = parseLedger(file.content.bytes().toString());
    if (!ledger)
      throw new ZassetsError(
        "ERR_CORRUPT",
        `${key}: this record of releases is damaged, or is from a later zassets. Restore or delete it.`,
      );
    ledgers.set(ledger.namespace, ledger);
  }
  return ledgers;
}

function parseLedger(text: string): Ledger | undefined {
  const isInside = (key: string): boolean => key !== "" && normalizePath(key) === key && !escapesRoot(key);
  try {
    const ledger: Ledger = JSON.parse(text);
    const isSound = ledger.releases.every(({ keys, borrowed }) => [...keys, ...borrowed].every(isInside));
    return isSound && ledger.version === 1 && typeof ledger.namespace === "string" ? ledger : undefined;
  } catch {
    return undefined;
  }
}

/** The files that runs of ours have put there. */
export function ownedBy(releases: readonly Release[]): Set<string> {
  return new Set(
    releases.flatMap(({ keys, borrowed }) => {
      const others = new Set(borrowed);
      return keys.filter((key) => !others.has(key));
    }),
  );
}

/** A ledger with a pack's release as its newest. Publishing an earlier release again moves it there. */
export function withRelease(
  ledger: Ledger | undefined,
  pack: PlannedPack,
  isBorrowed: (key: string) => boolean,
  isComplete: boolean,
): Ledger {
  const { id } = pack;
  const earlier = ledger?.releases ?? [];
  // What was published of it with other flags is still needed.
  const same = earlier.filter((other) => other.id === id);
  const own = pack.files.map(({ key }) => key);
  const keys = [...new Set([...own, ...same.flatMap((other) => other.keys)])].sort();
  const last = earlier.at(-1);
  const isAsRecorded =
    last?.keys.length === keys.length && JSON.stringify(ledger?.names) === JSON.stringify(pack.names);
  if (ledger && last?.id === id && last.isComplete && isAsRecorded) return ledger;
  const borrowed = own.flatMap((key) => [key, ...SIBLINGS.map((ending) => key + ending)]).filter(isBorrowed);
  const release = {
    id,
    isComplete,
    keys,
    borrowed: [...new Set([...borrowed, ...same.flatMap((other) => other.borrowed)])],
  };
  const releases = [...earlier.filter((other) => other.id !== id || (other.isComplete && !isComplete)), release];
  return { version: 1, namespace: pack.namespace, names: isComplete ? pack.names : (ledger?.names ?? {}), releases };
}

/** A ledger with only its last `keep` releases, and any run since that may still be going on. */
export function trimmed(ledger: Ledger, keep: number): Ledger {
  const complete = ledger.releases.filter(({ isComplete }) => isComplete).slice(-keep);
  const since = ledger.releases.slice(ledger.releases.findLastIndex(({ isComplete }) => isComplete) + 1);
  return complete.length + since.length === ledger.releases.length
    ? ledger
    : { ...ledger, releases: [...complete, ...since] };
}
