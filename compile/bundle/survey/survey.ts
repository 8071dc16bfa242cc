import { join } from "node:path";
import { settleAll } from "../../base/concurrency.js";
import { type Fact, factWithoutPlace } from "../../base/facts.js";
import type { BuildFile } from "../../base/file.js";
import { isPage } from "../../base/file-kinds.js";
import { entryTest } from "../../collect/entries.js";
import type { CodeFacts } from "../../hazards/image-size.js";
import { usageError } from "../../options/check.js";
import { ImportMaps } from "../../references/import-maps.js";
import type { Scan } from "../../references/reference.js";
import type { BundleNeeds } from "../needs.js";
import { Catalogue } from "./catalogue.js";
import { decideFates, type Fates } from "./fates.js";
import { scanForScripts } from "./page-digest.js";
import { isForBundler, type Script } from "./script.js";
import { Surveyor } from "./surveyor.js";

/** Some scripts, with all that they load, and what is to be done with each. */
export interface Group extends Fates {
  /** In order of path. */
  readonly all: readonly Script[];
  /** The keys of the pages' import maps. */
  readonly mapped: readonly string[];
  /** For each page, the scripts that it loads, in order. */
  readonly pages: ReadonlyMap<string, readonly Script[]>;
}

/** What the pages and scripts say of each other. */
export interface Survey {
  /** What pages and `--entry` reach. In a pack with no page, that is everything. */
  readonly reached: Group;
  /** The other scripts, and those of the first group that they load too. */
  readonly unreached: Group;
  readonly hasPages: boolean;
  /** The paths of the files that custom elements fetch, each with a page that has such an element. */
  readonly shown: ReadonlyMap<string, BuildFile>;
  /** What the code of the first group, and of the pages, does. */
  readonly code: CodeFacts;
  /** The same for all code. */
  readonly allCode: CodeFacts;
}

/** Reads the pages and scripts, and decides which scripts are bundled. */
export async function survey(build: BundleNeeds, viewPages: readonly BuildFile[]): Promise<Survey> {
  const { sources } = build;
  const catalogue = new Catalogue(build);
  const pages = [...sources.collected.filter(({ path }) => isPage(path)), ...viewPages];
  const scripts = sources.collected.filter((file) => isForBundler(file, build));
  const [, scans] = await settleAll([catalogue.add(scripts), scanForScripts(pages, build.scanner)]);
  const maps = new ImportMaps();
  const groupOf = async (surveyor: Surveyor): Promise<Group> => {
    const all = await surveyor.conclude();
    return { ...decideFates(all, maps, build), all, mapped: maps.keys, pages: surveyor.pages };
  };

  const first = new Surveyor(catalogue, maps, build);
  const code: CodeFacts[number][] = [];
  const noteCode = ({ origin }: BuildFile, facts: readonly Fact[]): void => {
    const file = sources.display(origin);
    for (const fact of facts.length > 0 ? facts : [factWithoutPlace("uses")]) code.push({ ...fact, file });
  };
  for (const [index, page] of pages.entries()) {
    const scan = scans[index] as Scan;
    await first.readPage(page, scan);
    if (scan.hasScripts) noteCode(page, scan.facts ?? []);
  }
  for (const shape of pages.length === 0 ? catalogue.all : []) first.reach(shape);
  await nameEntries(first, catalogue, build);
  const reached = await groupOf(first);
  for (const { file, record } of reached.all) noteCode(file, record.facts);

  const reachedCode = [...code];

  const second = new Surveyor(catalogue, maps, build);
  for (const shape of catalogue.all) if (!first.scripts.has(shape.file.path)) second.reach(shape);
  for (const { file, record } of second.scripts.values()) noteCode(file, record.facts);
  return {
    reached,
    unreached: await groupOf(second),
    hasPages: pages.length > 0,
    shown: first.shown,
    code: reachedCode,
    allCode: code,
  };
}

async function nameEntries(
  surveyor: Surveyor,
  catalogue: Catalogue,
  { settings, sources, disk }: BundleNeeds,
): Promise<void> {
  for (const glob of settings.entry) {
    const fits = entryTest([glob], settings.root, sources);
    const found = catalogue.all.filter(({ file }) => fits(file));
    for (const shape of found) surveyor.reach(shape).named = "surely";
    const byName =
      found.length > 0 ? undefined : sources.locate({ path: "", origin: join(settings.cwd, "_") }, glob, disk);
    if (found.length === 0 && !(await surveyor.name(byName, byName)))
      throw usageError(`--entry ${glob} matches no script. Give a glob over paths in the pack, such as "js/*.ts".`);
  }
}
