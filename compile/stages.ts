import { during } from "./activity.js";
import type { Build } from "./build.js";
import type { BuildFile } from "./build-file.js";
import { bundle } from "./bundle/bundle.js";
import { isForBundler } from "./bundle/survey.js";
import { settleAll } from "./concurrency.js";
import { follow } from "./link/follow.js";
import { link, type PackContents } from "./link/link.js";
import type { OpenBuild } from "./open-build.js";
import { Outputs } from "./outputs.js";
import { Scanner } from "./references/scanner.js";
import { refine, refinePages } from "./refine/refine.js";
import { Refinery } from "./refine/refinery.js";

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
  emit: (contents: PackContents, build: Build) => Promise<T>,
): Promise<T> {
  const { settings, sources, cache, disk, report } = opened;
  const refinery = new Refinery(settings, sources, cache, disk);
  const build = { ...opened, refinery, scanner: new Scanner(cache, disk) };
  try {
    const files = sources.collected;
    const isPage = ({ path }: BuildFile): boolean => refinery.isRefinedLast(path);
    refinery.whileWaiting = () => loadAhead(files.some(isPage));
    const others = files.filter((file) => !isForBundler(file, build) && !isPage(file));
    const [refined, bundled] = await settleAll([refine(others, build), bundle(build)]);
    const outputs = new Outputs(sources);
    outputs.gather(
      [...refined, ...files.filter(isPage)],
      [...bundled.outputs, ...(await refine(bundled.inPlace, build))],
    );

    if (settings.link) await follow(outputs, bundled.seen, build);
    await refinePages(outputs, build);
    const contents = settings.link ? await link(outputs, build) : { files: outputs.sorted(), links: undefined };

    report.conclude(settings.strict);
    return await during("writing", () => emit(contents, build));
  } finally {
    await refinery.close();
    cache.close();
  }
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
