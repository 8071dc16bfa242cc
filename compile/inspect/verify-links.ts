import type { FileFacts } from "../../src/fs/asset.js";
import { linkedEntry, MANIFEST_ENTRY } from "../../src/pack/layout.js";
import type { FileRecord } from "../../src/pack/manifest.js";
import type { PublicForm } from "../../src/pack/public-form.js";
import { formatSumTable } from "../../src/pack/sum-table.js";
import type { Store } from "../../src/store.js";
import { positionAt } from "../base/diagnostics.js";
import { Disk } from "../base/disk.js";
import { Cache } from "../cache/cache.js";
import { cycleHashes, type Hasher, hasherFor, placeholderHash } from "../link/hasher.js";
import { pathAsked, urlFromBase } from "../references/base-url.js";
import { mayNameNothing } from "../references/reference.js";
import { Scanner } from "../references/scanner.js";
import type { Verdict } from "./verdict.js";

type Sound = ReadonlyMap<string, FileFacts>;

/** Checks the manifest against the files: every public name against its bytes, and every recorded reference. */
export async function verifyLinks(store: Store, sound: Sound, verdict: Verdict): Promise<void> {
  const { links } = store.archive;
  if (!links) return;
  const hasher = await hasherFor(links.algorithm);
  const listed = new Set(store.list());
  const formOf = (path: string): PublicForm | undefined => {
    const form = sound.get(path)?.form;
    return form?.record.linked && !sound.has(linkedEntry(path)) ? undefined : form;
  };
  const recorded = new Set(links.files.map(({ path }) => path));
  for (const path of listed) if (!recorded.has(path)) verdict.fault(path, "the manifest has no record of it.");

  const inCycle = new Map(links.cycles.flatMap((cycle) => hashesOfCycle(cycle.map(formOf), hasher)));
  for (const record of links.files) {
    if (!listed.has(record.path)) verdict.fault(record.path, "the manifest lists it, but it is missing.");
    for (const target of targetsOf(record))
      if (!listed.has(target)) verdict.fault(record.path, `it refers to ${target}, which is missing.`);
    if (record.linked && !store.archive.entry(linkedEntry(record.path)))
      verdict.fault(record.path, "its linked copy is missing.");
    const form = formOf(record.path);
    if (!form) continue;
    const actual = links.cycles.some((cycle) => cycle.includes(record.path))
      ? inCycle.get(record.path)
      : hasher.ofContent(form.content);
    if (actual !== undefined && actual !== record.hash)
      verdict.fault(record.path, `its bytes do not have the hash in its public name, ${form.name}.`);
    if (record.linked && record.linked !== hasher.ofContent((sound.get(record.path) as FileFacts).content))
      verdict.fault(record.path, "it is not the file that its public form was made from.");
    if (record.slots?.some(({ end }) => end > form.content.size))
      verdict.fault(record.path, "the manifest has a slot past its end.");
  }

  // Any fault above changes this hash too, and has named its file.
  if (verdict.faults.length > 0) return;
  const hashes = [...listed].map((path) => [path, hasher.ofContent((sound.get(path) as FileFacts).content)] as const);
  const tables = [hashes, hashes.filter(([path]) => path !== `sum.${links.algorithm}`)].map(formatSumTable);
  if (!tables.some((table) => hasher.ofBytes(table) === links.hash))
    verdict.fault(MANIFEST_ENTRY, "the files do not have the hash that it gives the pack.");
}

function targetsOf({ references = [], styles, sheets = [], lazy = [], image, slots = [] }: FileRecord): Set<string> {
  return new Set([
    ...references,
    ...sheets,
    ...lazy,
    ...(image?.copies ?? []).map(({ path }) => path),
    ...(styles === undefined ? [] : [styles]),
    ...slots.filter(({ fill }) => fill !== "folder").map(({ target }) => target),
  ]);
}

function hashesOfCycle(members: readonly (PublicForm | undefined)[], hasher: Hasher): [string, string][] {
  if (!members.every((form) => form !== undefined)) return [];
  const drafts = members.map(({ content }) => {
    const text = members.reduce(
      (all, { record: { hash } }, index) => all.replaceAll(hash, placeholderHash(index, hash.length)),
      content.bytes().toString("latin1"),
    );
    return hasher.ofBytes(Buffer.from(text, "latin1"));
  });
  return cycleHashes(drafts, hasher).map((hash, index) => [(members[index] as PublicForm).record.path, hash]);
}

/** Finds the references that named nothing when the pack was built. A server may have a route for them. */
export async function warnOfDanglingReferences(store: Store, sound: Sound, verdict: Verdict): Promise<void> {
  const scanner = new Scanner(new Cache(undefined), new Disk());
  for (const path of store.list()) {
    const facts = sound.get(path);
    const scanned = facts && (await scanner.scan({ path, content: facts.content }));
    for (const reference of scanned?.scan.references ?? []) {
      const url = mayNameNothing(reference) ? undefined : urlFromBase(reference.path, scanned?.scan.base);
      const base = facts?.form?.base ?? "/";
      const wanted = url && pathAsked(path, url.startsWith(base) ? url.slice(base.length - 1) : url);
      if (!wanted || store.has(wanted) || facts?.form?.record.references?.includes(wanted)) continue;
      verdict.warn(
        path,
        `${reference.path} names no file in the pack.`,
        positionAt(scanned?.text ?? "", reference.start),
      );
    }
  }
}
