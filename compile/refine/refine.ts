import type { Content } from "../../src/fs/content.js";
import { extensionOf } from "../../src/paths.js";
import { decodeText } from "../../src/text/encoding.js";
import { mapLimited } from "../base/concurrency.js";
import { isFault } from "../base/diagnostics.js";
import { Disk } from "../base/disk.js";
import type { BuildFile, Exchange } from "../base/file.js";
import { isPage, isPartial, isPlainScript, isSass } from "../base/file-kinds.js";
import { remembered } from "../base/lists.js";
import { preformattedBy } from "../hazards/white-space.js";
import type { RefineNeeds } from "./needs.js";
import type { Refined } from "./refinery.js";

/** For each job: enough files in flight to keep a worker thread busy. The refinery limits heavy work. */
const FILES_AT_ONCE = 256;

/** Runs each file through its refiner. */
export async function refine(
  files: readonly BuildFile[],
  build: RefineNeeds,
  preformatted?: readonly string[],
): Promise<BuildFile[]> {
  const { settings, refinery, diagnostics, disk, sources } = build;
  if (files.length === 0 || (!settings.refine && settings.refiners.length === 0)) return [...files];
  const isSheet = ({ path }: BuildFile): boolean => refinery.reaches(path, "postcss");
  const sheets = files.filter((file) => isSheet(file) && !isPartial(file.path));
  const others = files.filter((file) => !isSheet(file));
  const step = diagnostics.stage("refine", sheets.length + others.length);
  const failures = new Map<BuildFile, unknown>();
  const imported = new Set<string>();
  // Sass goes first: it takes longest, and runs in a process of its own.
  const results = await mapLimited(
    [...sheets, ...others],
    FILES_AT_ONCE * settings.jobs,
    async (file): Promise<Refined[]> => {
      const own = isSheet(file) ? new Disk(disk) : disk;
      const refined = await refinery
        .refine(file, own, { preformatted })
        .finally(step)
        .catch((error: unknown) => void failures.set(file, error));
      if (refined && own !== disk)
        for (const origin of own.sourcesRead) if (origin !== file.origin) imported.add(origin);
      return refined ? [refined] : [];
    },
  );
  // A sheet that compiles only as part of another is a partial, whatever its name.
  const failed = [...sheets, ...others].filter(
    (file) => failures.has(file) && ![file.origin, sources.realPathOf(file.origin)].some((path) => imported.has(path)),
  );
  const uncompiled = failed.map((file): BuildFile => {
    const error = failures.get(file);
    if (!settings.refine || !isFault(error) || refinery.isUsers(file.path) || isPage(file.path)) throw error;
    const isSource = isSheet(file) && !isSass(file.path);
    return { ...file, failure: { error, kind: isSource ? "source" : isPlainScript(file.path) ? "script" : "useless" } };
  });

  const compiled = results.flat().flatMap(({ files: made, warnings, findings, resize, postcss }) => {
    if (postcss) diagnostics.postcss.add(postcss);
    for (const finding of findings) diagnostics.found(finding);
    for (const warning of warnings) diagnostics.warn(warning);
    if (resize) diagnostics.resized(resize);
    return made;
  });
  return [...compiled, ...uncompiled];
}

/** Pages are refined last, since the stylesheets among the files that they reach say where their white space shows. */
export async function refinePages(
  pages: readonly BuildFile[],
  reached: readonly BuildFile[],
  build: RefineNeeds,
): Promise<Exchange> {
  if (pages.length === 0) return { before: [], after: [] };
  return { before: pages, after: await refine(pages, build, preformattedAmong(reached)) };
}

/**
 * Minifies pages on the guess that they reach every sheet among `files`, and returns what each has become. That refers
 * to what the page does, and comes scanned. `refinePages` takes up each result for which the guess made no difference.
 */
export async function refinePagesAhead(
  pages: readonly BuildFile[],
  files: readonly BuildFile[],
  { settings, refinery, disk, diagnostics }: RefineNeeds,
): Promise<Map<BuildFile, BuildFile>> {
  const minified = new Map<BuildFile, BuildFile>();
  const ours = pages.filter(({ path }) => !refinery.isUsers(path));
  if (ours.length === 0) return minified;
  const preformatted = preformattedAmong(files);
  const step = diagnostics.stage("refine", ours.length);
  await mapLimited(ours, FILES_AT_ONCE * settings.jobs, async (page) => {
    // A failure shows when the page has its turn.
    const refined = await refinery.refine(page, disk, { preformatted }).catch(() => undefined);
    if (refined) minified.set(page, refined.files[0]);
    step();
  });
  return minified;
}

/** The selectors by which the sheets among some files show white space. */
function preformattedAmong(files: readonly BuildFile[]): string[] {
  const sheets = files.filter(({ path }) => extensionOf(path) === ".css");
  const selectors = sheets.flatMap(({ path, content }) =>
    remembered(selectorsOfSheets, content, () =>
      preformattedBy(decodeText(content.bytes(), path) ?? content.bytes().toString("latin1")),
    ),
  );
  return [...new Set(selectors)].sort();
}

const selectorsOfSheets = new WeakMap<Content, string[]>();
