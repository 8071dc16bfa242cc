import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { ZassetsError } from "../../src/errors.js";
import type { BuildEvents } from "../base/diagnostics.js";
import { Disk } from "../base/disk.js";
import { keepingOldFiles } from "../emit/old-files.js";
import { WriteGuard } from "../emit/write-guard.js";
import type { PackContents } from "../link/pack-contents.js";
import { listOf } from "../options/check.js";
import type { PackNeeds } from "../pack/needs.js";
import type { OpenBuild } from "../stages.js";
import type { ConfigChoice, ConfiguredPack } from "./config.js";
import type { GenerateOptions } from "./generate-options.js";
import { recallBuild, rememberBuild } from "./last-build.js";
import { openBuild } from "./open-build.js";
import { planOf } from "./plan.js";
import { listedOf, type Outcome, type Summary, type Tally, tally } from "./summary.js";
import { inputsOf, templateOf } from "./user-modules.js";

/**
 * Does what the command does: builds one pack, or those of a config.
 *
 * @example await generate({ inputs: ["web"], output: "site.gen.ts", embed: true, refine: true })
 */
export function generate(options: GenerateOptions & ConfigChoice & { config: string }): Promise<Summary[]>;
export function generate(options: GenerateOptions): Promise<Summary>;
export async function generate({
  config,
  only,
  ...options
}: GenerateOptions & ConfigChoice = {}): Promise<Summary | Summary[]> {
  if (config === undefined && only === undefined) return generatePack(planOf(options), options);
  const summaries: Summary[] = [];
  for (const pack of await (await import("./config.js")).packsOf(
    { config, only },
    options,
    resolve(options.cwd ?? "."),
  )) {
    summaries.push(await generatePack(pack, pack.options));
  }
  return summaries;
}

/** @internal Collects a pack's inputs. */
export async function openPackBuild(pack: ConfiguredPack, events: BuildEvents, disk: Disk): Promise<OpenBuild> {
  const { options, settings, outputs } = pack;
  const build = openBuild(await inputsOf(options, settings.cwd, disk), settings, outputs, events, disk);
  if (options.check) build.cache.stopWriting();
  guardOf(pack, build).check(pack.writes);
  return build;
}

function guardOf({ definedIn }: ConfiguredPack, build: OpenBuild): WriteGuard {
  return WriteGuard.of(build, definedIn?.sources);
}

/** Takes what a build has made, once that is written. */
type TakeContents = (contents: PackContents, build: PackNeeds) => Promise<void>;

/** @internal Builds and writes one pack. The watcher opens the build itself, since it has to see all that is read. */
export async function generatePack(
  pack: ConfiguredPack,
  events: BuildEvents,
  watched?: OpenBuild,
  take?: TakeContents,
): Promise<Summary> {
  const started = Date.now();
  const { options, target, name } = pack;
  const tag = listOf(options.tag).length > 0 ? (await import("../emit/tag.js")).tagModule : undefined;
  const retag = (isDryRun?: boolean): boolean =>
    tag?.(target.path as string, name, listOf(options.tag), isDryRun) ?? false;
  // A package.json that cannot be edited has to be found before any output is replaced.
  retag(true);

  const build = watched ?? (await openPackBuild(pack, events, new Disk()));
  const { result: outcome, warnings } = await keepingOldFiles(options.check ? [] : pack.writes, pack.settings.cwd, () =>
    produce(pack, build, watched !== undefined, take).finally(() => build.cache.close()),
  );
  for (const warning of warnings) events.onWarning?.(warning);
  const isRetagged = retag(options.check);
  if (options.check && (outcome.changed || isRetagged)) {
    const stale = outcome.changed ? options.output : "package.json";
    throw new ZassetsError(
      "ERR_STALE",
      `${stale}: it is stale, or missing. Run the same build without --check to bring it up to date.`,
    );
  }
  return {
    ...(pack.definedIn && { name: pack.definedIn.only }),
    output: options.output,
    ...outcome,
    warnings: [...outcome.warnings, ...warnings],
    milliseconds: Date.now() - started,
  };
}

/** Takes the cheapest way to a right output. */
async function produce(
  pack: ConfiguredPack,
  build: OpenBuild,
  isWatched: boolean,
  take?: TakeContents,
): Promise<Outcome> {
  const { options, settings } = pack;
  if (pack.isLive) {
    const { emitLive } = await import("./live-module.js");
    return { ...tallyInputs(build), ...emitLive(pack) };
  }
  if (options.digest && !options.check)
    return produceWithDigest(resolve(settings.cwd, options.digest), pack, build, isWatched, take);

  const known = isWatched ? undefined : recallBuild(pack, build);
  if (known) {
    for (const warning of known.warnings) build.diagnostics.events.onWarning?.(warning);
    return known;
  }
  const outcome = await compileAndWrite(pack, build, take);
  rememberBuild(pack, build, outcome);
  return outcome;
}

async function produceWithDigest(
  file: string,
  pack: ConfiguredPack,
  build: OpenBuild,
  isWatched: boolean,
  take?: TakeContents,
): Promise<Outcome> {
  const { digestMatches, writeDigest } = await import("./digest.js");
  const { report } = pack.options;
  const lacksReport = report !== undefined && !existsSync(resolve(pack.settings.cwd, report));
  const maySkip = !isWatched && !lacksReport;
  if (maySkip && digestMatches(file, pack, build)) return { ...tallyInputs(build), changed: false };

  const outcome = await compileAndWrite(pack, build, take);
  rememberBuild(pack, build, outcome);
  writeDigest(file, pack, build);
  return outcome;
}

function tallyInputs(build: OpenBuild): Tally {
  return tally(build, { files: build.sources.collected });
}

async function compileAndWrite(pack: ConfiguredPack, opened: OpenBuild, take?: TakeContents): Promise<Outcome> {
  const { options, settings, target, variable, name } = pack;
  const [{ runStages }, { emit }] = await Promise.all([import("../stages.js"), import("../emit/emit.js")]);
  const { comment, data = false, standalone = false, check: isDryRun = false } = options;
  const template = await templateOf(options, settings.cwd, opened.disk);
  return runStages(
    opened,
    async (contents, build) => {
      const guard = guardOf(pack, opened);
      guard.check(pack.writes);
      const emitted = await emit(
        {
          ...contents,
          name: options.package ?? options.var ?? (options.public && target.kind === "module" ? name : undefined),
        },
        build,
        target,
        {
          variable,
          package: name,
          public: options.public,
          comment,
          data,
          standalone,
          template,
          isDryRun,
          guard,
        },
      );
      if (options.report !== undefined && !isDryRun) {
        await (await import("../emit/report/emit-report.js")).emitReport(
          resolve(settings.cwd, options.report),
          options.output ?? name,
          contents,
          build,
        );
      }
      await take?.(contents, build);
      // Only a terminal shows progress, and the list.
      const listed = build.diagnostics.events.onProgress && { listed: listedOf(build, contents) };
      return { ...tally(build, contents), ...listed, ...emitted };
    },
    target.kind === "folder" ? "folder" : "zip",
  );
}
