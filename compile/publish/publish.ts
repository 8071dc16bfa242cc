import { basename, resolve } from "node:path";
import { parsePrefix } from "../../public/prefix.js";
import { ZassetsError } from "../../src/errors.js";
import type { FileFacts } from "../../src/fs/asset.js";
import { type FileSystemLike, isFileSystem } from "../../src/fs/file-system.js";
import { DEFAULT_PREFIX } from "../../src/pack/layout.js";
import { Store } from "../../src/store.js";
import { mapLimited } from "../base/concurrency.js";
import { type BuildEvents, formatWarning } from "../base/diagnostics.js";
import { openPack } from "../inspect/open-pack.js";
import { Verdict } from "../inspect/verdict.js";
import { verifyLinks } from "../inspect/verify-links.js";
import { checkOptions, listOf, type Many, usageError, wholeNumber } from "../options/check.js";
import { type Destination, jsonUpload, type Upload } from "./destination.js";
import { FolderDestination } from "./folder-destination.js";
import { type Ledger, ledgerKey, ownedBy, readLedgers, trimmed, withRelease } from "./ledger.js";
import { mapOf, settleMap } from "./name-map.js";
import { Ownership } from "./ownership.js";
import { mergePlans, PHASES, type PlannedPack, planPack } from "./plan.js";

/** The options of `publish`. Each is the flag of the same name. */
export interface PublishOptions extends Pick<BuildEvents, "onProgress"> {
  /** Packs by their paths, or any file systems by their namespaces. */
  packs: Many<string | FileSystemLike> | Record<string, string | FileSystemLike>;
  /** A folder, or `s3://bucket/prefix`. */
  to: string;
  site?: boolean;
  prefix?: string;
  endpoint?: string;
  keep?: number;
  folders?: boolean;
  dryRun?: boolean;
  cwd?: string;
}

/** What `publish` did or, in a dry run, would do. All are paths at the destination. */
export interface Published {
  readonly uploaded: readonly string[];
  readonly skipped: readonly string[];
  readonly deleted: readonly string[];
}

const AT_ONCE = 16;
const KINDS = {
  packs: "other",
  to: "string",
  site: "boolean",
  prefix: "string",
  endpoint: "string",
  keep: "number",
  folders: "boolean",
  dryRun: "boolean",
  cwd: "string",
  onProgress: "function",
} as const;

/** Copies packs' public files to a folder or an S3 bucket. Whenever it is cut off, what was there before still works. */
export async function publish(options: PublishOptions): Promise<Published> {
  checkOptions(options, KINDS);
  const { to, keep, site = false, folders = false, cwd = process.cwd() } = options;
  if (!to) throw usageError('publish needs "to": a folder, or s3://bucket/prefix.');
  if (keep !== undefined) wholeNumber("--keep", keep, 1_000_000);
  const isBucket = /^s3:\/\//i.test(to);
  if (!isBucket && (/^\w+:\/\//.test(to) || options.endpoint !== undefined)) {
    throw usageError(
      `${to}: a store is named as s3://bucket/prefix, with its URL in --endpoint. A folder takes no --endpoint.`,
    );
  }
  const layout = { prefix: parsePrefix(options.prefix ?? DEFAULT_PREFIX), site, folders };
  const named = namedPacks(options.packs, cwd);
  for (const [, files] of named) if (files instanceof Store) await checkNames(files);
  const packs = named.map(([namespace, files]) => planPack(namespace, files, layout));
  const destination = isBucket
    ? (await import("./s3-destination.js")).openBucket(to, options.endpoint, cwd)
    : new FolderDestination(resolve(cwd, to));
  return release(packs, destination, options).finally(() => destination.close());
}

async function release(
  packs: readonly PlannedPack[],
  destination: Destination,
  { keep, dryRun, onProgress }: PublishOptions,
): Promise<Published> {
  const files = mergePlans(packs);
  const present = await destination.list();
  destination.checkRoom?.(
    files.map(({ key }) => key),
    present,
  );
  const ledgers = await readLedgers(destination);
  const isThere = ({ key, content }: Upload, isImmutable = false): boolean =>
    present.get(key)?.size === content.size && (isImmutable || present.get(key)?.holds(content) === true);
  const skipped = new Set(files.filter((file) => isThere(file, file.phase === "public")).map(({ key }) => key));
  const ownership = new Ownership(ledgers.values(), files, present, skipped);
  const record = async (ledger: Ledger): Promise<void> => {
    if (ledger !== ledgers.get(ledger.namespace) && !dryRun)
      await destination.put(jsonUpload(ledgerKey(ledger.namespace), ledger));
    ledgers.set(ledger.namespace, ledger);
  };
  const recordAll = async (isComplete: boolean): Promise<void> => {
    for (const pack of packs)
      await record(withRelease(ledgers.get(pack.namespace), pack, (key) => ownership.isBorrowed(key), isComplete));
  };

  const map = mapOf([...ledgers.values(), ...packs]);
  const [named, byPath, pages] = PHASES.map((phase) =>
    files.filter((file) => file.phase === phase && !skipped.has(file.key)),
  );
  const batches = [named ?? [], byPath ?? [], isThere(map) ? [] : [map], pages ?? []];
  const uploaded = batches.flat().map(({ key }) => key);

  await recordAll(false);
  let done = 0;
  for (const batch of dryRun ? [] : batches) {
    await mapLimited<Upload, void>(batch, AT_ONCE, (file) =>
      destination
        .put(file, file === map ? [] : ownership.siblingsOf(file.key))
        .then(() => onProgress?.({ stage: "upload", done: ++done, total: uploaded.length })),
    );
  }
  await recordAll(true);
  // Another pack's run may have begun meanwhile, and be counting on a file that it found there.
  for (const [namespace, ledger] of dryRun ? [] : await settleMap(destination)) ledgers.set(namespace, ledger);
  if (keep === undefined) return { uploaded, skipped: [...skipped], deleted: [] };

  const kept = [...ledgers.values()].map((ledger) => trimmed(ledger, keep));
  const needed = new Set(kept.flatMap(({ releases }) => releases.flatMap(({ keys }) => keys)));
  const ours = ownedBy([...ledgers.values()].flatMap(({ releases }) => releases));
  const deleted = [...ours].filter((key) => !needed.has(key) && present.has(key)).sort();
  if (!dryRun) await mapLimited(deleted, AT_ONCE, (key) => destination.remove(key, ownership.siblingsOf(key)));
  for (const ledger of kept) await record(ledger);
  return { uploaded, skipped: [...skipped], deleted };
}

/** Caches keep a public name for ever, so a pack that was edited after it was built must not go out. */
async function checkNames(store: Store): Promise<void> {
  const { archive } = store;
  const verdict = new Verdict();
  await verifyLinks(store, new Map(archive.entries().map((path) => [path, archive.entry(path) as FileFacts])), verdict);
  const [fault] = verdict.faults;
  if (fault)
    throw new ZassetsError(
      "ERR_CORRUPT",
      `${archive.source.name}: ${formatWarning(fault)} Build the pack again. Nothing was published.`,
    );
}

/** A pack's namespace is the one given, else its `--package`, else its file's name up to the first dot. */
function namedPacks(packs: PublishOptions["packs"], cwd: string): [string, FileSystemLike][] {
  const isList = typeof packs !== "object" || packs === null || Array.isArray(packs) || isFileSystem(packs);
  const given: [string | undefined, unknown][] = isList
    ? listOf<unknown>(packs).map((pack) => [undefined, pack])
    : Object.entries(packs);
  const named = given.map(([name, pack]): [string, FileSystemLike] => {
    const files = typeof pack === "string" ? openPack(resolve(cwd, pack)) : pack;
    const stem = typeof pack === "string" ? basename(pack).replace(/(?<=.)\..*/, "") : "Assets";
    if (!isFileSystem(files)) throw usageError('Each of "packs" has to be a pack\'s path, or a FileSystem.');
    return [name ?? (files instanceof Store ? files.archive.name : undefined) ?? stem, files];
  });
  if (named.length === 0) throw usageError("There is nothing to publish. Name a pack.");
  const twice = named.find(([name], index) => named.findIndex(([other]) => other === name) !== index);
  if (twice)
    throw new ZassetsError(
      "ERR_CONFLICT",
      `Two packs have the namespace "${twice[0]}". Build one with another --package name.`,
    );
  return named;
}
