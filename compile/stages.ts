import { during } from "./base/activity.js";
import { settleAll } from "./base/concurrency.js";
import type { Diagnostics } from "./base/diagnostics.js";
import type { Disk } from "./base/disk.js";
import type { BuildFile } from "./base/file.js";
import { isOtherFormat, isPartial } from "./base/file-kinds.js";
import type { Evidence } from "./base/finding.js";
import { type Bundled, bundle } from "./bundle/bundle.js";
import { liftInlineModules } from "./bundle/inline-modules.js";
import type { BundleNeeds } from "./bundle/needs.js";
import { isForBundler } from "./bundle/survey/script.js";
import { type Survey, survey } from "./bundle/survey/survey.js";
import type { Cache } from "./cache/cache.js";
import { suggestPrebuilt } from "./collect/generators.js";
import { dropOldOutputs } from "./collect/old-outputs.js";
import type { Sources } from "./collect/sources.js";
import { isViewPage, viewPageOf } from "./collect/view-page.js";
import { readViews } from "./collect/views.js";
import { imageSizeRule } from "./hazards/image-size.js";
import { requestedAmong } from "./hazards/requested.js";
import { follow } from "./link/follow.js";
import { link } from "./link/link.js";
import type { LinkNeeds } from "./link/needs.js";
import type { PackContents } from "./link/pack-contents.js";
import { PackFiles } from "./link/pack-files.js";
import { linkPrebuilt } from "./link/prebuilt.js";
import { describeSettings, type Settings } from "./options/settings.js";
import { Compressor } from "./pack/compress.js";
import type { PackNeeds } from "./pack/needs.js";
import { Scanner } from "./references/scanner.js";
import { preparePages } from "./refine/html/prepare-pages.js";
import { refine, refinePages, refinePagesAhead } from "./refine/refine.js";
import { Refinery } from "./refine/refinery.js";
import { responsiveCopies } from "./refine/responsive.js";
import { Workers } from "./refine/workers.js";
import { Reader } from "./syntax/reader.js";

/** A build whose inputs are collected. Nothing heavy has been loaded for it yet. */
export interface OpenBuild {
  readonly settings: Settings;
  readonly sources: Sources;
  readonly disk: Disk;
  readonly cache: Cache;
  readonly diagnostics: Diagnostics;
}

/**
 * The stages, in order:
 *
 *     collect → survey ┬→ bundle → pages, on a guess ┬→ follow references → pages → link → pack → emit
 *                      └→ refine ────────────────────┘
 *
 * `openBuild` has collected the inputs. `emit` calls `pack` with the place where the zip is to go.
 */
export async function runStages<T>(
  opened: OpenBuild,
  emit: (contents: PackContents, build: OpenBuild & PackNeeds) => Promise<T>,
  destination: "zip" | "folder" | "memory" = "zip",
): Promise<T> {
  const { settings, sources, cache, disk, diagnostics } = opened;
  const settingsKey = describeSettings({ ...settings, brotli: false });
  const workers = new Workers(settings.jobs);
  const reader = new Reader(cache, disk, workers.readWhole);
  const refinery = new Refinery(opened, reader, workers);
  // In development nothing is sent far enough for compression to repay its time.
  const compressor = new Compressor(cache, { ...settings, stores: destination === "memory" });
  const scanner = new Scanner(cache, disk, (html) => workers.scanPage(html));
  const build = { ...opened, settingsKey, refinery, scanner, reader, compressor };
  try {
    const views = readViews(settings, sources, disk);
    const contents = settings.prebuilt
      ? await linkPrebuilt(sources.collected, settings.prebuilt, build)
      : await compile(build, views, destination === "zip" ? compressor : undefined);
    diagnostics.conclude(settings.strict);
    return await during("writing", () => emit({ ...contents, views }, build));
  } finally {
    refinery.close();
    await workers.close();
    cache.close();
  }
}

async function compile(
  build: BundleNeeds & LinkNeeds & { settings: Settings },
  views: readonly BuildFile[],
  compressor: Compressor | undefined,
): Promise<PackContents> {
  const { settings, sources, refinery, reader, disk, diagnostics } = build;
  suggestPrebuilt(sources, disk, diagnostics);
  const isCompiled = (file: BuildFile): boolean =>
    refinery.outputPathOf(file.path) !== file.path && !isOtherFormat(file) && !isPartial(file.path);
  await dropOldOutputs(sources, diagnostics, isCompiled, (script) => reader.read(script));
  await preparePages(build);
  await liftInlineModules(build);
  const viewPages = views.flatMap((view) => viewPageOf(view, settings.views?.namespace) ?? []);

  const packFiles = new PackFiles(sources);
  const { seen, kept, minified } = await bundleAndRefine(packFiles, viewPages, build, compressor);
  for (const page of viewPages) packFiles.add(page);
  const isToRefine = (file: BuildFile): boolean =>
    refinery.isRefinedLast(file.path) && !file.source && !kept.has(file) && !isViewPage(file.path);
  const reached = settings.link ? await follow(packFiles, seen, minified, build) : new Set<string>();
  const files = packFiles.sorted();
  const reachedFiles = files.filter(({ path }) => reached.has(path));
  packFiles.exchange(await refinePages(files.filter(isToRefine), reachedFiles, build));
  packFiles.exchange(await responsiveCopies(packFiles.sorted(), build));
  return settings.link ? link(packFiles, reached, build) : { files: packFiles.sorted(), links: undefined };
}

/** What is known of the inputs once they are bundled and refined. */
interface Made {
  /** The scripts that were looked at. */
  readonly seen: readonly BuildFile[];
  /** The files that keep their bytes, since code fetches them. */
  readonly kept: ReadonlyMap<BuildFile, Evidence>;
  /** What pages have become, on a guess at the sheets that they reach. */
  readonly minified: ReadonlyMap<BuildFile, BuildFile>;
}

/** Puts all that is made of the inputs into `packFiles`. Pages go in as they are. */
async function bundleAndRefine(
  packFiles: PackFiles,
  viewPages: readonly BuildFile[],
  build: BundleNeeds & LinkNeeds,
  compressor: Compressor | undefined,
): Promise<Made> {
  const { settings, sources, refinery, diagnostics } = build;
  const files = sources.collected.filter((file) => !isForBundler(file, build));
  if (!settings.refine) {
    packFiles.gather(await refine(files, build), []);
    return { seen: [], kept: new Map(), minified: new Map() };
  }
  const isPage = ({ path }: BuildFile): boolean => refinery.isRefinedLast(path);
  const isSheet = ({ path }: BuildFile): boolean => refinery.reaches(path, "postcss");
  const pages = files.filter(isPage);
  refinery.whileWaiting = () => loadAhead(pages.length > 0);

  // Each step starts as soon as it can. Sass takes longest, and runs in a process of its own.
  const refiningSheets = refine(files.filter(isSheet), build);
  const surveying = surveyAndJudge(files, viewPages, build);
  const refiningOthers = surveying.then(({ kept }) =>
    refine(
      files.filter((file) => !isPage(file) && !isSheet(file) && !kept.has(file)),
      build,
    ),
  );
  const bundling = surveying.then(async ({ found }) => compressEarly(await bundle(found, build), compressor));
  const refiningScripts = bundling.then(({ inPlace }) => refine(inPlace, build));
  const minifying = Promise.all([refiningSheets, bundling]).then(([sheets, bundled]) =>
    refinePagesAhead(pages, [...sheets, ...bundled.files], build),
  );
  const [sheets, { kept }, others, bundled, scripts, minified] = await settleAll([
    refiningSheets,
    surveying,
    refiningOthers,
    bundling,
    refiningScripts,
    minifying,
  ]);

  packFiles.gather([...sheets, ...others, ...pages], [...bundled.files, ...scripts]);
  for (const [file, evidence] of kept) {
    minified.delete(file);
    // A sheet that a tool has compiled is of no use as it was written.
    const made = packFiles.get(file.path);
    if (made?.madeFrom && made.madeFrom.length > 1) continue;
    packFiles.replace(file);
    if (refinery.changes(file.path)) diagnostics.found({ file: file.path, keeps: "bytes", evidence });
  }
  return { seen: bundled.seen, kept, minified };
}

/** Surveys the scripts, and learns from them which of the other `files` keep their size or their bytes. */
async function surveyAndJudge(
  files: readonly BuildFile[],
  viewPages: readonly BuildFile[],
  build: BundleNeeds,
): Promise<{ found: Survey; kept: Made["kept"] }> {
  const { sources, refinery } = build;
  const display = (origin: string): string => sources.display(origin);
  const found = await survey(build, viewPages);
  refinery.whySizeMatters = imageSizeRule(sources.collected, found.allCode, display);
  const ours = files.filter(({ path }) => !refinery.isUsers(path));
  return { found, kept: requestedAmong(ours, found, display) };
}

/** Linking leaves a script that refers to nothing as it is, so it can be compressed while Sass runs. */
function compressEarly(bundled: Bundled, compressor: Compressor | undefined): Bundled {
  for (const { content, isModule } of bundled.files) {
    if (isModule !== undefined && !/\bimport\b|\bfrom ?"|sourceMappingURL/.test(content.bytes().toString("latin1")))
      compressor?.startEarly(content);
  }
  return bundled;
}

/** Loads what later stages need while there is nothing else to do. A failure shows when they import it. */
function loadAhead(hasPages: boolean): void {
  const loading = [
    import("./pack/zip-writer.js"),
    import("./references/css.js"),
    import("@jridgewell/trace-mapping"),
    hasPages && import("./refine/html/minify-page.js"),
  ];
  void Promise.allSettled(loading);
}
