import { basename, join, resolve } from "node:path";
import { parsePrefix } from "../../public/prefix.js";
import { ZassetsError } from "../../src/errors.js";
import type { FileFacts } from "../../src/fs/asset.js";
import { type FileSystemLike, isFileSystem } from "../../src/fs/file-system.js";
import { DEFAULT_PREFIX } from "../../src/pack/layout.js";
import { isSafePath } from "../../src/paths.js";
import { Store } from "../../src/store.js";
import { type BuildEvents, formatWarning } from "../base/diagnostics.js";
import { realPathOf } from "../base/real-path.js";
import { openPack } from "../collect/open-pack.js";
import { WriteGuard } from "../emit/write-guard.js";
import { Verdict } from "../inspect/verdict.js";
import { verifyLinks } from "../inspect/verify-links.js";
import { checkOptions, listOf, type Many, usageError, wholeNumber } from "../options/check.js";
import { FolderDestination } from "./folder-destination.js";
import { type PlannedPack, planPack } from "./plan.js";
import { type Published, release } from "./release.js";

/** The options of `publish`. Each is the flag of the same name. */
export interface PublishOptions extends Pick<BuildEvents, "onProgress" | "onWarning"> {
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
  onWarning: "function",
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
  if (!isBucket) checkFolder(resolve(cwd, to), packs, options.packs, cwd);
  const destination = isBucket
    ? (await import("./s3-destination.js")).openBucket(to, options.endpoint, cwd)
    : new FolderDestination(resolve(cwd, to));
  return release(packs, destination, options).finally(() => destination.close());
}

/** Refuses a file that would land outside the folder, or on a pack that is being read. */
function checkFolder(dir: string, packs: readonly PlannedPack[], given: PublishOptions["packs"], cwd: string): void {
  const inputs = entriesOf(given).flatMap(([, pack]) => (typeof pack === "string" ? resolve(cwd, pack) : []));
  const guard = new WriteGuard({ cwd, inputs });
  const real = realPathOf(dir);
  for (const { key } of packs.flatMap(({ files }) => files)) {
    if (!isSafePath(key))
      throw new ZassetsError(
        "ERR_UNSAFE_PATH",
        `${key}: this system cannot hold a file of that name. Rename it. Nothing was published.`,
      );
    guard.checkReplacing(join(real, key));
  }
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
  const named = entriesOf(packs).map(([name, pack]): [string, FileSystemLike] => {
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

function entriesOf(packs: PublishOptions["packs"]): [namespace: string | undefined, pack: unknown][] {
  const isList = typeof packs !== "object" || packs === null || Array.isArray(packs) || isFileSystem(packs);
  return isList ? listOf<unknown>(packs).map((pack) => [undefined, pack]) : Object.entries(packs);
}
