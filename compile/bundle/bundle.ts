import { isOurError } from "../../src/errors.js";
import { mapLimited } from "../base/concurrency.js";
import { fingerprint } from "../base/disk.js";
import type { BuildFile } from "../base/file.js";
import { textHazards } from "../hazards/rules.js";
import { READS_CLASS_NAME } from "../hazards/text/own-names.js";
import { rootsOf } from "./entries.js";
import { plain } from "./markers.js";
import type { BundleNeeds } from "./needs.js";
import { placeProducts } from "./place-products.js";
import { type BundleRequest, type RawBundle, runEsbuild } from "./run-esbuild.js";
import { type Script, type Survey, survey } from "./survey.js";

/** What bundling made of the scripts. */
export interface Bundled {
  /** Finished files. */
  readonly files: BuildFile[];
  /** Scripts that are not bundled, for the refiners. */
  readonly inPlace: BuildFile[];
  /** Every script that was looked at. The rest of them live on only inside the outputs. */
  readonly seen: BuildFile[];
}

/** Bundles the pack's ES modules together, and each CommonJS program alone. */
export async function bundle(build: BundleNeeds): Promise<Bundled> {
  if (!build.settings.refine) return { files: [], inPlace: [], seen: [] };
  const found = await survey(build);
  const all = [found.modules, found.commonjs, found.inPlace, found.unchanged].flat();
  const surroundings = { scripts: all.map(({ file }) => plain(file)), mapped: found.mapped };
  const result: Bundled = {
    files: found.unchanged.map(({ file }) => file),
    inPlace: found.inPlace.map(({ file }) => file),
    seen: all.map(({ file }) => file),
  };
  const take = (raw: RawBundle, isModule: boolean): void => {
    for (const warning of raw.warnings) build.diagnostics.warn(warning);
    result.files.push(...placeProducts(raw, isModule, build));
  };

  const { format } = build.settings;
  const entries = entriesOf(found);
  if (entries.named.length + entries.likely.length > 0) {
    const keepsNames =
      found.modules.some(({ file }) => textHazards(file.content.bytes().toString(), "script").length > 0) ||
      found.inPlace.some(
        ({ file, shape }) => !shape.isSealed && READS_CLASS_NAME.test(file.content.bytes().toString()),
      );
    const apart = found.apart.map(({ file }) => file.path);
    take(await run({ ...surroundings, ...entries, apart, format, keepsNames }, build), format === "esm");
  }

  const roots = rootsOf(found.commonjs, ({ imports }) => imports);
  const programs = found.commonjs.filter(
    (script) => script.isNamed || (roots.has(script) && !script.loadedAs.has("import")),
  );
  const bundles = await mapLimited(programs, build.settings.jobs, ({ file }) =>
    run(
      { ...surroundings, named: [plain(file)], likely: [], apart: [], format: "iife", keepsNames: false },
      build,
    ).catch((error: unknown) => {
      if (isOurError(error) && error.code === "ERR_BUILD") return undefined;
      throw error;
    }),
  );
  for (const [index, raw] of bundles.entries()) {
    const script = programs[index] as Script;
    if (raw && !raw.isIncomplete) take(raw, false);
    else leaveInPlace(script, raw, result, build);
  }
  // A script that `new URL()` names from inside a package is found only while bundling.
  const made = new Set(result.files.map(({ source }) => source?.path));
  return { ...result, inPlace: [...new Set(result.inPlace)].filter(({ path }) => !made.has(path)) };
}

function entriesOf({ modules }: Survey): Pick<BundleRequest, "named" | "likely"> {
  const bundled = new Set(modules);
  const roots = rootsOf(modules, ({ imports }) => imports.filter((script) => bundled.has(script)));
  const likely = modules.filter((script) => !script.isNamed && roots.has(script) && !script.shape.isOnlyTypes);
  return {
    named: modules.filter(({ isNamed }) => isNamed).map(({ file }) => plain(file)),
    likely: likely.map(({ file }) => plain(file)),
  };
}

/** The page may have a `require` of its own, as with RequireJS, so the script and what it requires stay as files. */
function leaveInPlace(
  script: Script,
  raw: RawBundle | undefined,
  result: Bundled,
  { diagnostics, sources }: BundleNeeds,
): void {
  const reached = new Set([script]);
  for (const { imports, file, shape } of reached) {
    if (shape.kind !== "commonjs") continue;
    result.inPlace.push(file);
    for (const next of imports) reached.add(next);
  }
  const file = sources.display(script.file.origin);
  const line = raw?.warnings.find((warning) => warning.file === file)?.line ?? 1;
  diagnostics.warn({
    file,
    line,
    message:
      "not all that it requires can be found or run in a browser, so it is not bundled. Install what is missing, or leave it out with --ignore.",
  });
}

function run(job: BundleRequest, build: BundleNeeds): Promise<RawBundle> {
  const { settingsKey, sources, cache, disk } = build;
  const key = (): unknown[] | undefined => {
    const layout = fingerprint(sources.collected.map(({ path }) => path).join("\0"));
    return settingsKey && ["bundle", job, settingsKey, sources.inputs, layout];
  };
  return cache.remember(key, disk, (own) => runEsbuild(job, build, own));
}
