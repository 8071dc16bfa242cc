import { join } from "node:path";
import { MIB } from "../../../src/limits.js";
import { decodeText } from "../../../src/text/encoding.js";
import { type Fact, factWithoutPlace } from "../../base/facts.js";
import type { BuildFile } from "../../base/file.js";
import { isPage } from "../../base/file-kinds.js";
import { remembered } from "../../base/lists.js";
import { entryTest } from "../../collect/entries.js";
import type { CodeFacts } from "../../hazards/image-size.js";
import { usageError } from "../../options/check.js";
import { ImportMaps } from "../../references/import-maps.js";
import type { Scan } from "../../references/reference.js";
import { scanText } from "../../references/scanner.js";
import type { BundleNeeds } from "../needs.js";
import { Catalogue } from "./catalogue.js";
import { decideFates, type Fates } from "./fates.js";
import { scriptPartsOf } from "./page-digest.js";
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
  await catalogue.add(sources.collected.filter((file) => isForBundler(file, build)));
  const maps = new ImportMaps();
  const groupOf = async (surveyor: Surveyor): Promise<Group> => {
    const all = await surveyor.conclude();
    return { ...decideFates(all, maps, build), all, mapped: maps.keys, pages: surveyor.pages };
  };

  const first = new Surveyor(catalogue, maps, build);
  const pages = [...sources.collected.filter(({ path }) => isPage(path)), ...viewPages];
  const code: CodeFacts[number][] = [];
  const noteCode = ({ origin }: BuildFile, facts: readonly Fact[]): void => {
    const file = sources.display(origin);
    for (const fact of facts.length > 0 ? facts : [factWithoutPlace("uses")]) code.push({ ...fact, file });
  };
  const scans = new Map<string, Promise<Scan>>();
  for (const page of pages) {
    const parts = scriptPartsOf(textOf(page));
    const scan = await remembered(scans, parts, () => scanText(parts, "html"));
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

function textOf({ content, path }: BuildFile): string {
  const bytes = content.size > 128 * MIB ? Buffer.alloc(0) : content.bytes();
  return decodeText(bytes, path) ?? bytes.toString("latin1");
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
