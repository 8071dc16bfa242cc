import { factOf, type ImportFact, type ScriptRecord } from "../../base/facts.js";
import type { BuildFile, Place } from "../../base/file.js";
import { isMinified, isOtherFormat, isPlainScript, isScript } from "../../base/file-kinds.js";
import type { Evidence } from "../../base/finding.js";
import { isInPackage } from "../../base/package-folder.js";
import { type ImportMaps, isMapped } from "../../references/import-maps.js";
import type { BundleNeeds } from "../needs.js";

/** How a script is loaded. One that is "imported by URL" is imported by code that is not bundled. */
export type Loading =
  | "script"
  | "script-text"
  | "module"
  | "imported by URL"
  | "bare import"
  | "import"
  | "classic worker"
  | "computed import"
  | "request";

/** What a script is, wherever it is used. */
export interface Shape {
  readonly file: BuildFile;
  readonly record: ScriptRecord;
  /** A UMD script is a classic one that behaves differently when it is bundled. */
  readonly kind: "module" | "commonjs" | "umd" | "classic";
  /** Why it is not bundled, and where that shows. */
  readonly sealed: Omit<Evidence, "file"> | undefined;
  /** Its bytes are UTF-8 with Unix line ends, which is what esbuild would be given. */
  readonly isTidy: boolean;
}

/** A script of the pack, and how the rest of the pack uses it. */
export interface Script extends Shape {
  /** The scripts of the pack that it imports or requires. */
  readonly imports: Script[];
  /** For each specifier, the script of the pack that it leads to, if it leads to one. */
  readonly targets: Map<string, Shape | undefined>;
  /** Something outside the bundle asks for it by its URL, or may, so it has to be emitted. */
  named?: "surely" | "perhaps";
  readonly loadedAs: Set<Loading>;
}

/** Whether bundling decides what becomes of a file. */
export function isForBundler(file: BuildFile, { settings, refinery }: BundleNeeds): boolean {
  return settings.refine && isScript(file.path) && !refinery.isUsers(file.path) && !isOtherFormat(file);
}

/** Finds out what a script is. One that does not parse is called classic, and its refiner reports the fault. */
export async function shapeOf(file: BuildFile, { reader, sources }: BundleNeeds): Promise<Shape> {
  const { record, isTidy, isReadable } = await reader.examine(file);
  const sealed = sources.isVerbatim(file)
    ? { line: 1, phrase: "--verbatim names it" }
    : sealOf(file.path, isReadable, record);
  const requires = !sealed && record.imports.some(({ how }) => how === "require");
  const isUmd = factOf(record, "tests", "define", "module", "exports", "require");
  const kind = record.isModule ? "module" : isUmd ? "umd" : requires ? "commonjs" : "classic";
  return { file, record, kind, sealed, isTidy };
}

function sealOf(path: string, isReadable: boolean, record: ScriptRecord): Shape["sealed"] {
  if (!isPlainScript(path)) return undefined;
  if (!isReadable) return { line: 1, phrase: "its encoding is unknown" };
  if (isMinified(path)) return { line: 1, phrase: "its name says that it is minified" };
  // A bundle renames the variables that clash.
  const runsAsWritten =
    record.isModule && record.imports.every(({ specifier }) => /^\.{0,2}\/.*\.m?js$/.test(specifier));
  const call = runsAsWritten ? factOf(record, "eval") : undefined;
  return call && { line: call.line, phrase: "eval may read its variables by name" };
}

/** Whether a script may be emitted at its own path: the pack has it, or a browser would find it in an input. */
export function mayStandAlone(place: Place, { sources }: BundleNeeds): boolean {
  if (sources.isPacked(place.path)) return true;
  return isPlainScript(place.path) && sources.isInInput(place.origin) && !sources.isExcluded(place);
}

/** The imports that a script follows when it runs. Only CommonJS is given a `require`. */
export function importsOf({ record, kind }: Shape): ImportFact[] {
  return record.imports.filter(({ how }) => how !== "require" || kind === "commonjs");
}

/** Whether a script is bundled as an ES module. */
export function isBundled(script: Script, maps: ImportMaps): boolean {
  const { sealed, kind, loadedAs, file } = script;
  if (sealed || kind === "commonjs" || kind === "umd" || isOpen(file, maps)) return false;
  if (kind === "module") return true;
  if (loadedAs.has("script")) return false;
  // With nothing but import("katex") or import("./lazy"), it still cannot run as it is.
  const needsResolving = ({ specifier }: ImportFact): boolean =>
    !isMapped(specifier, maps.keys) && !/\.m?js(?:[?#]|$)|^[a-z]+:/.test(specifier);
  const importsData = factOf(script.record, "data-import") !== undefined;
  return loadedAs.has("module") || importsData || importsOf(script).some(needsResolving) || /\.mts$/i.test(file.path);
}

/** Whether a file is in a package that an import map opens. */
export function isOpen({ path, origin }: Place, maps: ImportMaps): boolean {
  return maps.openPackages && isInPackage(origin) && isPlainScript(path);
}
