import type { Build } from "./build.js";
import { Cache } from "./cache/cache.js";
import { collect, type Inputs } from "./collect/collect.js";
import { Disk } from "./disk.js";
import type { Settings } from "./options.js";
import { type BuildEvents, Report } from "./report.js";

/** A build whose inputs are collected. Nothing heavy has been loaded for it yet. */
export type OpenBuild = Omit<Build, "refinery" | "scanner">;

/** Starts a build. `outputs` are never taken for inputs. */
export function openBuild(
  inputs: Inputs,
  settings: Settings,
  outputs: readonly string[],
  events: BuildEvents,
  disk = new Disk(),
): OpenBuild {
  const report = new Report(events);
  const sources = collect(inputs, settings, outputs, disk, report);
  const cache = new Cache(settings.cache ? settings.cacheDir : undefined, sources.inputs);
  return { settings, disk, report, cache, sources };
}
