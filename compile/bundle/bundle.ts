import { mapLimited, settleAll } from "../base/concurrency.js";
import { isFault } from "../base/diagnostics.js";
import { fingerprint } from "../base/disk.js";
import type { ScriptRecord } from "../base/facts.js";
import type { BuildFile, Place } from "../base/file.js";
import { compiledPath, isPlainScript } from "../base/file-kinds.js";
import { reachable } from "../base/graph.js";
import { rootGroupsOf } from "./entries.js";
import { makeBundle } from "./make-bundle.js";
import { plain } from "./markers.js";
import type { BundleNeeds } from "./needs.js";
import { placeProducts } from "./place-products.js";
import { planBundles } from "./plan-bundles.js";
import type { BundleRequest, RawBundle } from "./request.js";
import type { Script } from "./survey/script.js";
import type { Group, Survey } from "./survey/survey.js";
import { bundleWhatBuilds } from "./what-builds.js";

/** What bundling made of the scripts. */
export interface Bundled {
  /** Finished files. */
  readonly files: BuildFile[];
  /** Scripts that are not bundled, for the refiners. */
  readonly inPlace: BuildFile[];
  /** Every script that was looked at. The rest of them live on only inside the outputs. */
  readonly seen: BuildFile[];
}

type Run = (request: BundleRequest) => Promise<RawBundle>;

/** Bundles the ES modules that pages reach together, the others apart from those, and each CommonJS program alone. */
export async function bundle(found: Survey, build: BundleNeeds): Promise<Bundled> {
  const { reached, unreached, hasPages } = found;
  const scripts = new Map([...unreached.all, ...reached.all].map((script) => [script.file.path, script]));
  const records = new Map(
    [...scripts.values()].map(({ file, record }) => [build.sources.realPathOf(file.origin), record]),
  );
  const run: Run = (request) => runCached(request, records, build);
  const sure = new Set(reached.all.filter(({ named }) => named === "surely").map(({ file }) => file.path));
  // Without pages, only plain JavaScript that nothing refers to may be broken.
  const isNeeded = ({ path }: Place): boolean => sure.has(path) || (!hasPages && !isPlainScript(path));

  const [first, second] = planBundles(found, build);
  const parts = await settleAll([
    bundleGroup(reached, first, { run, isNeeded, scripts, hasPages }, build),
    bundleGroup(unreached, second, { run, isNeeded: () => false, scripts, hasPages }, build),
  ]);

  // A script that both groups load is packed as the pages need it. One that `new URL()` names from inside a package is found only while bundling.
  const seen = [...scripts.values()].map(({ file }) => file).filter(({ path }) => build.sources.isPacked(path));
  const result: Bundled = { files: [], inPlace: [], seen };
  const taken = new Set<string>();
  for (const { files, inPlace } of parts) {
    const fresh = files.filter(({ path }) => !taken.has(path));
    for (const { path, source } of fresh) taken.add(path).add(source?.path ?? path);
    const rest = [...new Set(inPlace)].filter(({ path }) => !taken.has(path));
    for (const { path } of rest) taken.add(path).add(compiledPath(path));
    result.files.push(...fresh);
    result.inPlace.push(...rest);
  }
  return result;
}

interface GroupJob {
  readonly run: Run;
  readonly scripts: ReadonlyMap<string, Script>;
  readonly hasPages: boolean;
  isNeeded(entry: Place): boolean;
}

async function bundleGroup(
  group: Group,
  request: BundleRequest,
  { run, isNeeded, scripts, hasPages }: GroupJob,
  build: BundleNeeds,
): Promise<Omit<Bundled, "seen">> {
  const result = { files: group.unchanged.map(({ file }) => file), inPlace: group.inPlace.map(({ file }) => file) };
  const take = (raw: RawBundle, isModule: boolean): void => {
    for (const warning of raw.warnings) build.diagnostics.warn(warning);
    for (const config of raw.postcss) build.diagnostics.postcss.add(config);
    result.files.push(...placeProducts(raw, isModule, build));
  };
  const attempt = async (job: BundleRequest): Promise<void> => {
    const { raw, failed } = await bundleWhatBuilds(job, isNeeded, run);
    if (raw) take(raw, job.format === "esm");
    for (const { place, error } of failed) {
      const { file } = scripts.get(place.path) as Script;
      const kind = isPlainScript(file.path) && !(await parses(file)) ? "script" : "useless";
      if (!hasPages && kind === "useless") throw error;
      result.files.push({ ...file, failure: { error, kind } });
    }
  };
  const alone = ({ file }: Script): BundleRequest => ({
    ...request,
    named: [plain(file)],
    likely: [],
    apart: [],
    computed: [],
    pages: [],
    format: "iife",
  });
  for (const job of [request, ...group.workers.map(alone)]) await attempt(job);

  const programs = programsOf(group);
  const bundles = await mapLimited(programs, build.settings.jobs, (script) =>
    run(alone(script)).catch((error: unknown) => (isFault(error) ? undefined : Promise.reject(error))),
  );
  for (const [index, raw] of bundles.entries()) {
    if (raw && !raw.isIncomplete) take(raw, false);
    else result.inPlace.push(...leftInPlace(programs[index] as Script, raw, build));
  }
  return result;
}

async function parses({ content }: BuildFile): Promise<boolean> {
  const { transform } = await import("esbuild");
  return transform(content.bytes()).then(Boolean, () => false);
}

function programsOf({ commonjs }: Group): Script[] {
  const roots = new Set(rootGroupsOf(commonjs, ({ imports }) => imports).flat());
  return commonjs.filter((script) => script.named || (roots.has(script) && !script.loadedAs.has("import")));
}

/** The page may have a `require` of its own, as with RequireJS, so the script and what it requires stay as files. */
function leftInPlace(script: Script, raw: RawBundle | undefined, { diagnostics, sources }: BundleNeeds): BuildFile[] {
  const file = sources.display(script.file.origin);
  const line = raw?.warnings.find((warning) => warning.file === file)?.line ?? 1;
  const message =
    "not all that it requires can be found or run in a browser, so it is not bundled. Install what is missing, or leave it out with --ignore.";
  diagnostics.warn({ file, line, message });
  const required = reachable([script], ({ imports }) => imports.filter(({ kind }) => kind === "commonjs"));
  return [...required].map((each) => each.file);
}

function runCached(
  job: BundleRequest,
  records: ReadonlyMap<string, ScriptRecord>,
  build: BundleNeeds,
): Promise<RawBundle> {
  const { settingsKey, sources, cache, disk } = build;
  const key = (): unknown[] | undefined => {
    const layout = fingerprint(sources.collected.map(({ path }) => path).join("\0"));
    return settingsKey && ["bundle", job, settingsKey, sources.inputs, layout];
  };
  return cache.remember(key, disk, (own) => makeBundle(job, records, build, own));
}
