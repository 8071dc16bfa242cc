import { during } from "./base/activity.js";
import { settleAll } from "./base/concurrency.js";
import type { Diagnostics } from "./base/diagnostics.js";
import type { Disk } from "./base/disk.js";
import type { BuildFile } from "./base/file.js";
import { isOtherFormat, isPartial } from "./base/file-kinds.js";
import { bundle } from "./bundle/bundle.js";
import { liftInlineModules } from "./bundle/inline-modules.js";
import type { BundleNeeds } from "./bundle/needs.js";
import { isForBundler } from "./bundle/survey/script.js";
import type { Cache } from "./cache/cache.js";
import { suggestPrebuilt } from "./collect/generators.js";
import { dropOldOutputs } from "./collect/old-outputs.js";
import type { Sources } from "./collect/sources.js";
import { follow } from "./link/follow.js";
import { link } from "./link/link.js";
import type { LinkNeeds } from "./link/needs.js";
import type { PackContents } from "./link/pack-contents.js";
import { PackFiles } from "./link/pack-files.js";
import { linkPrebuilt } from "./link/prebuilt.js";
import type { Settings } from "./options/settings.js";
import { describeSettings } from "./options/settings.js";
import { Compressor } from "./pack/compress.js";
import type { PackNeeds } from "./pack/needs.js";
import { Scanner } from "./references/scanner.js";
import { refine, refinePages } from "./refine/refine.js";
import { Refinery } from "./refine/refinery.js";
import { responsiveCopies } from "./refine/responsive.js";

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
 *     collect ┬→ bundle ┬→ follow references → refine pages → link → pack → emit
 *             └→ refine ┘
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
  const refinery = new Refinery(settings, sources, cache, disk);
  // In development nothing is sent far enough for compression to repay its time.
  const compressor = new Compressor(cache, { ...settings, stores: destination === "memory" });
  const scanner = new Scanner(cache, disk, (html) => refinery.workers.scanPage(html));
  const build = { ...opened, settingsKey, refinery, scanner, compressor };
  try {
    const contents = settings.prebuilt
      ? await linkPrebuilt(sources.collected, settings.prebuilt, build)
      : await compile(build, destination === "zip" ? compressor : undefined);
    diagnostics.conclude(settings.strict);
    return await during("writing", () => emit(contents, build));
  } finally {
    await refinery.close();
    cache.close();
  }
}

async function compile(
  build: BundleNeeds & LinkNeeds & { settings: Settings },
  compressor: Compressor | undefined,
): Promise<PackContents> {
  const { settings, sources, refinery, disk, diagnostics } = build;
  suggestPrebuilt(sources, disk, diagnostics);
  dropOldOutputs(
    sources,
    diagnostics,
    (file) => refinery.outputPathOf(file.path) !== file.path && !isOtherFormat(file) && !isPartial(file.path),
  );
  await liftInlineModules(build);

  const files = sources.collected;
  const isPage = ({ path }: BuildFile): boolean => refinery.isRefinedLast(path);
  refinery.whileWaiting = () => loadAhead(files.some(isPage));
  const others = files.filter((file) => !isForBundler(file, build) && !isPage(file));
  const bundling = bundle(build).then((bundled) => {
    // Linking leaves a script that refers to nothing as it is, so it can be compressed while Sass runs.
    for (const { content, isModule } of bundled.files) {
      if (isModule !== undefined && !/\bimport\b|\bfrom ?"|sourceMappingURL/.test(content.bytes().toString("latin1")))
        compressor?.startEarly(content);
    }
    return bundled;
  });
  const [refined, bundled] = await settleAll([refine(others, build), bundling]);

  const packFiles = new PackFiles(sources);
  packFiles.gather(
    [...refined, ...files.filter(isPage)],
    [...bundled.files, ...(await refine(bundled.inPlace, build))],
  );
  if (settings.link) await follow(packFiles, bundled.seen, build);
  packFiles.exchange(await refinePages(packFiles.sorted(), build));
  packFiles.exchange(await responsiveCopies(packFiles.sorted(), build));
  return settings.link ? link(packFiles, build) : { files: packFiles.sorted(), links: undefined };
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
