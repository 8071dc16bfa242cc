import { factOf } from "../../base/facts.js";
import { isMinified, isPlainScript } from "../../base/file-kinds.js";
import type { ImportMaps } from "../../references/import-maps.js";
import type { BundleNeeds } from "../needs.js";
import { warnIfForNode } from "./node-program.js";
import { isBundled, isOpen, mayStandAlone, type Script } from "./script.js";

/** Every script, sorted by what is to be done with it. */
export interface Fates {
  /** ES modules to bundle together. */
  readonly modules: Script[];
  /** Programs to bundle alone. */
  readonly commonjs: Script[];
  /** Left for the refiners. */
  readonly inPlace: Script[];
  /** Packed as they are: programs for Node, and text that other code fetches. */
  readonly unchanged: Script[];
  /** Of all those, the scripts that a bundle imports by URL, and does not take in. */
  readonly apart: Script[];
  /** Of the modules, those that are also bundled alone, since a classic worker cannot import a chunk. */
  readonly workers: Script[];
}

/** Decides what becomes of each script, once it is known how they are all used. */
export function decideFates(scripts: readonly Script[], maps: ImportMaps, build: BundleNeeds): Fates {
  const fates: Fates = { modules: [], commonjs: [], inPlace: [], unchanged: [], apart: [], workers: [] };
  // A site in plain JavaScript works from disk, and its service worker has to find each module that it did there.
  const isPrecached =
    scripts.some(({ record }) => factOf(record, "precaches")) && scripts.every(({ file }) => isPlainScript(file.path));
  const pageHasRequire = scripts.some((script) => isOnPage(script) && factOf(script.record, "defines-require"));
  const isEsm = build.settings.format === "esm";

  for (const script of scripts) {
    const { kind, sealed, loadedAs, file } = script;
    const isUnused = !script.named && loadedAs.size === 0;
    if (isKeptAsText(script, build) || (isUnused && warnIfForNode(script, maps.keys, build)))
      fates.unchanged.push(script);
    else if (isBundled(script, maps)) fates.modules.push(script);
    else if (isCommonJs(script, pageHasRequire)) fates.commonjs.push(script);
    else fates.inPlace.push(script);

    const isFileByFile =
      (maps.redirectUrls || isPrecached || isOpen(file, maps)) && kind !== "commonjs" && mayStandAlone(file, build);
    if (isEsm && (isFileByFile || needsOwnUrl(script, maps))) fates.apart.push(script);
    else if (isEsm && loadedAs.has("classic worker") && isBundled(script, maps)) fates.workers.push(script);
    if (sealed && kind === "module" && !isMinified(file.path)) {
      build.diagnostics.found({
        file: file.path,
        keeps: "path",
        evidence: { file: build.sources.display(file.origin), ...sealed },
      });
    }
  }
  for (const script of fates.apart) script.named ??= script.loadedAs.size > 0 ? "surely" : "perhaps";
  return fates;
}

/** Code that fetches a script gets its bytes, unless that is a module which a page runs too. */
function isKeptAsText({ loadedAs, file, kind }: Script, { sources }: BundleNeeds): boolean {
  if (loadedAs.has("script-text") || sources.isVerbatim(file)) return true;
  const isRun = ["module", "script", "classic worker", "computed import", "imported by URL"] as const;
  const runsAsItIs = isPlainScript(file.path) && kind !== "module" && kind !== "commonjs";
  return loadedAs.has("request") && (runsAsItIs || !isRun.some((way) => loadedAs.has(way)));
}

function needsOwnUrl(script: Script, maps: ImportMaps): boolean {
  const { kind, sealed, loadedAs, file } = script;
  // Bundled, a UMD script would see `module` and no longer set its global.
  if (kind === "umd" && loadedAs.has("bare import") && !loadedAs.has("import")) return true;
  if (sealed)
    return isPlainScript(file.path) && (kind === "module" || loadedAs.has("module") || loadedAs.has("imported by URL"));
  // It stays where it is, and a copy in the bundle would run a second time.
  return kind === "classic" && loadedAs.has("imported by URL") && !isBundled(script, maps);
}

/** A page's classic script may call a `require` that is not Node's, or never reach it. Bundling would take its globals away. */
function isCommonJs(script: Script, pageHasRequire: boolean): boolean {
  if (script.kind !== "commonjs") return false;
  const guardsRequire = script.record.imports.some(({ takes }) => takes === "guarded");
  return !isOnPage(script) || (!guardsRequire && !pageHasRequire && !script.imports.some(isOnPage));
}

function isOnPage({ loadedAs }: Script): boolean {
  return loadedAs.has("script");
}
