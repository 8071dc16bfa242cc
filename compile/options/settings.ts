import { existsSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join, resolve } from "node:path";
import { ZassetsError } from "../../src/errors.js";
import { isSumAlgorithm, SUM_ALGORITHMS, type SumAlgorithm } from "../../src/pack/sum-table.js";
import { nearestPackageFolder } from "../base/package-folder.js";
import { listOf, type Many, usageError, wholeNumber } from "./check.js";
import type { CompilerOptions } from "./compiler-options.js";
import { definesOf, publicVariablesOf } from "./constants.js";
import { type PrebuiltSettings, prebuiltOf } from "./prebuilt.js";
import type { Refiner } from "./refiner.js";

/** What scripts and stylesheets are compiled to. */
export interface CodeSettings {
  readonly debug: boolean;
  readonly sourcemap: boolean;
  readonly target: readonly string[];
  /** Names, and the expressions that take their place. */
  readonly define: Readonly<Record<string, string>>;
}

/** The options, checked and with their defaults. */
export interface Settings extends CodeSettings {
  readonly cwd: string;
  readonly refine: boolean;
  readonly refiners: readonly Refiner[];
  readonly link: boolean;
  readonly sum: SumAlgorithm | undefined;
  /** Undefined where the default applies, which a reference can overrule. */
  readonly ignore: readonly string[] | undefined;
  readonly dotfiles: boolean;
  readonly omit: readonly string[];
  readonly root: string;
  readonly keepPaths: boolean;
  /** A time in milliseconds, each file's own, or none. */
  readonly mtime: number | "keep" | undefined;
  readonly entry: readonly string[];
  readonly format: "esm" | "iife";
  readonly include: readonly string[];
  readonly imageBox: { readonly width: number; readonly height: number } | undefined;
  readonly imageQuality: number;
  readonly brotli: boolean;
  readonly cache: boolean;
  readonly cacheDir: string;
  readonly jobs: number;
  readonly strict: boolean;
  /** The variables of the environment that may reach a pack. */
  readonly env: Readonly<Record<string, string>>;
  readonly postcss: boolean;
  readonly byPath: readonly string[];
  readonly verbatim: readonly string[];
  /** A server's templates, and what they call this pack, where that is known. */
  readonly views: { readonly folder: string; readonly namespace: string | undefined } | undefined;
  readonly responsive: readonly string[];
  readonly integrity: boolean;
  readonly deltas: boolean;
  readonly previous: readonly string[];
  /** Undefined unless another tool has built the files. */
  readonly prebuilt: PrebuiltSettings | undefined;
}

/** Checks the options and gives them their defaults. */
export function settingsOf(options: CompilerOptions & { package?: string; var?: string }): Settings {
  const { sum, format = "esm", refine = false, debug = false, refiners = [] } = options;
  const cwd = resolve(options.cwd ?? ".");
  if (sum !== undefined && !isSumAlgorithm(sum))
    throw usageError(`--sum cannot be "${sum}". Choose from ${SUM_ALGORITHMS.join(", ")}.`);
  if (format !== "esm" && format !== "iife") throw usageError(`--format cannot be "${format}". Choose esm or iife.`);
  if (!Array.isArray(refiners) || !refiners.every(isRefiner)) {
    throw usageError(
      '"refiners" has to be a list of objects, each with a name, matches(path) and refine(file, context).',
    );
  }
  const include = listOf(options.include).map((dir) => {
    if (existsSync(resolve(cwd, dir))) return resolve(cwd, dir);
    throw new ZassetsError("ENOENT", `${dir}: no such folder, for --include. Check the path.`);
  });
  const namespace = options.package ?? options.var;
  const views = options.views === undefined ? undefined : { folder: resolve(cwd, options.views), namespace };
  const previous = listOf(options.previous);
  const forVisitors = {
    responsive: listOf(options.responsive),
    integrity: options.integrity ?? false,
    deltas: options.deltas === true || previous.length > 0,
    previous,
  };
  const changesUrls = forVisitors.responsive.length > 0 || forVisitors.integrity || forVisitors.deltas;
  if (changesUrls && options.prebuilt)
    throw usageError(
      "--prebuilt changes no byte, so it cannot go with --responsive, --integrity, --deltas or --previous.",
    );
  return {
    cwd,
    refine,
    refiners,
    debug,
    link:
      refine ||
      changesUrls ||
      sum !== undefined ||
      views !== undefined ||
      options.public === true ||
      options.prebuilt === true,
    sum,
    ignore: options.ignore === undefined && !options.prebuilt ? undefined : listOf(options.ignore),
    dotfiles: options.dotfiles ?? false,
    omit: listOf(options.omit),
    root: options.root ?? "",
    keepPaths: options.keepPaths ?? false,
    mtime: timeOf(options.mtime),
    entry: listOf(options.entry),
    format,
    target: targetsOf(options.target),
    include,
    sourcemap: debug || options.sourcemap === true,
    imageBox: boxOf(options.imageSize),
    imageQuality: wholeNumber("--image-quality", options.imageQuality ?? 80, 100),
    brotli: options.brotli ?? !options.noBrotli,
    cache: options.cache ?? !options.noCache,
    cacheDir: resolve(cwd, options.cacheDir ?? join(nearestPackageFolder(cwd) ?? cwd, "node_modules/.cache/zassets")),
    jobs: wholeNumber("--jobs", options.jobs ?? Math.min(availableParallelism(), 8), 256),
    strict: options.strict ?? false,
    define: definesOf(options.define),
    env: publicVariablesOf(process.env),
    postcss: options.postcss ?? !options.noPostcss,
    byPath: listOf(options.byPath),
    verbatim: listOf(options.verbatim),
    views,
    ...forVisitors,
    prebuilt: prebuiltOf(options),
  };
}

/** The settings that decide the output, as plain data. Undefined where a refiner has no version to stand for it. */
export function describeSettings({
  jobs: _jobs,
  cache: _cache,
  cacheDir: _cacheDir,
  refiners,
  ...rest
}: Settings): object | undefined {
  if (refiners.some(({ version }) => version === undefined)) return undefined;
  return { ...rest, refiners: refiners.map(({ name, version }) => [name, version]) };
}

/** Reads `--target`. */
export function targetsOf(target: Many<string> | undefined): string[] {
  const targets = listOf(target).flatMap((list) => list.toLowerCase().split(/\s*,\s*/));
  const known =
    /^(?:es(?:next|5|6|20\d\d)|(?:chrome|deno|edge|firefox|hermes|ie|ios|node|opera|rhino|safari)\d[\d.]*)$/;
  const wrong = targets.find((name) => !known.test(name));
  if (wrong === undefined) return targets;
  throw usageError(`--target cannot be "${wrong}". Give a list such as es2020 or chrome100,safari15.`);
}

/** Reads `--image-size`. */
export function boxOf(size = "1920x1080"): Settings["imageBox"] {
  if (size === "none") return undefined;
  const [, width, height] = /^([1-9]\d{0,5})[x×]([1-9]\d{0,5})$/i.exec(size) ?? [];
  if (!width || !height) throw usageError(`--image-size cannot be "${size}". Give WxH, such as 1920x1080, or none.`);
  return { width: Number(width), height: Number(height) };
}

function isRefiner(value: Partial<Refiner> | undefined): boolean {
  return typeof value?.name === "string" && typeof value.matches === "function" && typeof value.refine === "function";
}

function timeOf(mtime: CompilerOptions["mtime"]): Settings["mtime"] {
  if (mtime === "keep") return mtime;
  const given = mtime ?? (process.env.SOURCE_DATE_EPOCH || undefined);
  if (given === undefined) return undefined;
  const time = given instanceof Date ? given.getTime() : parseTime(String(given));
  if (time >= 0 && time < 2 ** 32 * 1000) return time;
  const name = mtime === undefined ? "SOURCE_DATE_EPOCH" : "--mtime";
  throw usageError(
    `${name} cannot be "${given}". Give seconds since 1970, a date such as 2024-05-01T12:00:00Z, or --mtime keep.`,
  );
}

/** A time without a zone is UTC, so that the pack is the same everywhere. */
function parseTime(text: string): number {
  if (/^\d+$/.test(text)) return Number(text) * 1000;
  const [, date, time = "00:00", zone = "Z"] =
    /^(\d{4}-\d\d-\d\d)(?:[T ]([\d:.]+)(Z|[+-]\d\d:?\d\d)?)?$/.exec(text) ?? [];
  const isRealDay = date !== undefined && new Date(date).getUTCDate() === Number(date.slice(8));
  return isRealDay ? Date.parse(`${date}T${time}${zone}`) : Number.NaN;
}

/** The settings that decide how a file is refined. */
export type RefineSettings = CodeSettings &
  Pick<
    Settings,
    "cwd" | "refine" | "refiners" | "include" | "imageBox" | "imageQuality" | "jobs" | "postcss" | "verbatim"
  >;
