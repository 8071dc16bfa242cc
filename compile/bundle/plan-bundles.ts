import { baseNameOf } from "../../src/paths.js";
import { compare } from "../base/compare.js";
import { factOf } from "../base/facts.js";
import type { Place } from "../base/file.js";
import { reachable } from "../base/graph.js";
import { addTo } from "../base/lists.js";
import { nameHazardsOf } from "../hazards/names.js";
import { selfLocationOf } from "../references/graph.js";
import { isUrlLike } from "../references/script.js";
import { likelyEntriesOf } from "./entries.js";
import { plain } from "./markers.js";
import type { BundleNeeds } from "./needs.js";
import type { BundleRequest } from "./request.js";
import { plainPartsOf } from "./survey/plain-parts.js";
import type { Script } from "./survey/script.js";
import type { Group, Survey } from "./survey/survey.js";

/** A few entries that no page reaches are for a server's templates. More are a library's files lying about. */
const MOST_SHARING_ENTRIES = 8;
const MOST_SHARING_MODULES = 200;
/** So are a few that only hand on exports. Each takes its own part of a library, and may double the pages' chunks. */
const MOST_BARRELS = 2;

/** The bundle of what pages reach, and that of the other modules. */
export function planBundles({ reached, unreached }: Survey, build: BundleNeeds): [BundleRequest, BundleRequest] {
  const known = new Set(reached.all.map(({ file }) => file.path));
  const first = requestFor(reached, () => true, build);
  const emitted = new Set([...first.named, ...first.likely].map(({ path }) => path));
  const second = requestFor(unreached, ({ file }) => !emitted.has(file.path), build);
  const sharing = sharingEntries(reached, unreached, second, known, build);
  const stays = ({ path }: Place): boolean => !sharing.some(({ file }) => file.path === path);
  const apart = { ...second, named: second.named.filter(stays), likely: second.likely.filter(stays), isStray: true };
  if (sharing.length === 0) return [first, apart];

  const added = [...reachable(sharing, ({ imports }) => imports)];
  const both = [...reached.all, ...added.filter(({ file }) => !known.has(file.path))];
  const joint = {
    ...first,
    likely: [...first.likely, ...sharing.map(({ file }) => plain(file))],
    scripts: both.map(({ file }) => plain(file)),
    apart: [...new Set([...first.apart, ...second.apart.filter((path) => !known.has(path))])],
    plain: plainPartsOf({ ...reached, all: both, apart: [...reached.apart, ...unreached.apart] }, build),
  };
  return [joint, apart];
}

function requestFor(group: Group, mayBeEntry: (script: Script) => boolean, build: BundleNeeds): BundleRequest {
  const pathsOf = (scripts: readonly Script[]): string[] => scripts.map(({ file }) => file.path);
  const placesOf = (scripts: readonly Script[]): Place[] => scripts.map(({ file }) => plain(file));
  const likely = likelyEntriesOf(group.modules).filter(
    (script) => mayBeEntry(script) && build.sources.isPacked(script.file.path),
  );
  for (const script of likely) warnIfTest(script, build);
  const named = group.modules.filter((script) => script.named && mayBeEntry(script) && !group.workers.includes(script));
  const { format } = build.settings;
  const computed = named.filter(({ loadedAs }) => loadedAs.has("computed import") && !loadedAs.has("module"));
  return {
    named: placesOf(named),
    likely: placesOf(likely),
    format,
    reads: whatCodeReads(group, build),
    scripts: placesOf(group.all),
    apart: pathsOf(group.apart),
    workers: pathsOf(group.workers),
    computed: format === "esm" ? pathsOf(computed) : [],
    mapped: group.mapped,
    pages: [...group.pages]
      .filter(([, scripts]) => scripts.length > 1)
      .map(([page, scripts]) => [page, pathsOf([...new Set(scripts)])]),
    plain: plainPartsOf(group, build),
  };
}

/**
 * A template may load an entry that no page reaches beside one that a page does, and what they share has to run once.
 * So such entries join the pages' bundle, unless that would change more of it than its chunks.
 */
function sharingEntries(
  reached: Group,
  unreached: Group,
  { named, likely }: BundleRequest,
  known: ReadonlySet<string>,
  { settings, diagnostics, sources }: BundleNeeds,
): Script[] {
  const isFileByFile = reached.modules.every((script) => reached.apart.includes(script));
  if (settings.format !== "esm" || isFileByFile) return [];
  const packagesOf = ({ targets }: Script): string[] =>
    [...targets].flatMap(([specifier, target]) => (target || isUrlLike(specifier) ? [] : specifier));
  const packages = new Set(reached.modules.flatMap(packagesOf));
  const importers = new Map<Script, Script[]>();
  for (const script of unreached.all) for (const target of script.imports) addTo(importers, target, script);
  const above = (test: (script: Script) => unknown): Set<Script> =>
    reachable(unreached.all.filter(test), (script) => importers.get(script) ?? []);
  const isOwn = ({ file }: Script): boolean => !known.has(file.path);

  const shares = above((script) => !isOwn(script) || packagesOf(script).some((name) => packages.has(name)));
  const disturbs = above(
    (script) => isOwn(script) && (nameHazardsOf(script.record)[0] ?? selfLocationOf(script.record)),
  );
  const entries = new Set([...named, ...likely].map(({ path }) => path));
  const sharing = [...shares].filter(
    (script) => entries.has(script.file.path) && isOwn(script) && !disturbs.has(script),
  );
  const strays = unreached.modules.filter(isOwn);
  const programs = sharing.filter(({ record }) => !record.isBarrel);
  const wanted = sharing.length - programs.length > MOST_BARRELS ? programs : sharing;
  const joining = wanted.length <= MOST_SHARING_ENTRIES && strays.length <= MOST_SHARING_MODULES ? wanted : [];

  const left = strays.length > MOST_SHARING_MODULES ? strays : sharing.filter((script) => !joining.includes(script));
  const first = left.find(({ file }) => entries.has(file.path));
  const cause = `no page reaches it, nor ${left.length - 1} other modules, so they are bundled apart and share no code with the pages' scripts`;
  const message = `${cause}. Leave them out with --ignore, or name those that templates load with --entry.`;
  if (first) diagnostics.warn({ file: sources.display(first.file.origin), line: 1, message, isAdvice: true });
  return joining.sort((a, b) => compare(a.file.path, b.file.path));
}

/** Obeys the hazard rules. A script outside the bundle may read the names of the classes in it. */
function whatCodeReads(
  { modules, commonjs, inPlace }: Group,
  { diagnostics, sources }: BundleNeeds,
): BundleRequest["reads"] {
  const isRead = inPlace.some(({ sealed, record }) => !sealed && factOf(record, "reads-class-names"));
  let reads: BundleRequest["reads"] = isRead ? "names" : "nothing";
  for (const { file, record } of [...modules, ...commonjs]) {
    for (const { line, phrase, reads: more } of nameHazardsOf(record)) {
      diagnostics.found({
        file: file.path,
        keeps: "names",
        evidence: { file: sources.display(file.origin), line, phrase },
      });
      if (reads !== "source") reads = more;
    }
  }
  return reads;
}

/** Warns of a test or a story that would be published as an entry. */
function warnIfTest({ file }: Script, { diagnostics, sources }: BundleNeeds): void {
  const glob = /\.(?:test|spec|stories|story|cy)\./.exec(baseNameOf(file.path))?.[0];
  if (!glob) return;
  const message = `it looks like a test or a story, and is published as an entry. Leave it out with --ignore "*${glob}*".`;
  diagnostics.warn({ file: sources.display(file.origin), line: 1, message, isAdvice: true });
}
