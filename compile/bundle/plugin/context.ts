import { dirname } from "node:path";
import type { OnLoadResult } from "esbuild";
import { decodeText, normalizeNewlines, requireText } from "../../../src/text/encoding.js";
import type { Warning } from "../../base/diagnostics.js";
import type { Disk } from "../../base/disk.js";
import type { ScriptRecord } from "../../base/facts.js";
import type { Place } from "../../base/file.js";
import { remembered } from "../../base/lists.js";
import { isInPackage } from "../../base/package-folder.js";
import { ResolutionProbe } from "../../collect/resolution-probe.js";
import { Tsconfigs } from "../../collect/tsconfig.js";
import { Markers, plain } from "../markers.js";
import type { BundleNeeds } from "../needs.js";
import type { BundleRequest } from "../request.js";
import { BrowserFields } from "./browser-field.js";

/** What the parts of the plugin share during one bundle, and what they learn of its files. */
export class PluginContext {
  readonly request: BundleRequest;
  readonly build: BundleNeeds;
  readonly disk: Disk;
  readonly tsconfigs: Tsconfigs;
  readonly probe: ResolutionProbe;
  readonly browserFields: BrowserFields;
  readonly markers = new Markers();
  readonly warnings: Warning[] = [];
  /** The scripts that `new URL()` names. */
  readonly named = new Map<string, Place>();
  /** Where a URL leads from a folder. The files of a folder mostly import the same ones. */
  readonly resolved = new Map<string, Place | undefined>();
  /** For each importer, the specifiers to leave as they are. */
  readonly unresolved = new Map<string, string[]>();
  /** Files that went in through a refiner, and the files that those read. */
  readonly madeFrom = new Map<string, readonly string[]>();
  /** Public variables that refer to others. Each is a warning only if code has used its value. */
  readonly unexpanded: { value: string; warning: Warning }[] = [];
  /** The PostCSS configs that ran. */
  readonly postcss = new Set<string>();
  /** The records of the pack's scripts, and of the others that were loaded, by their real paths. */
  readonly records: Map<string, ScriptRecord>;
  readonly #byRealPath: Map<string, Place>;
  readonly #places = new Map<string, Place>();

  constructor(request: BundleRequest, records: ReadonlyMap<string, ScriptRecord>, build: BundleNeeds, disk: Disk) {
    this.records = new Map(records);
    this.request = request;
    this.build = build;
    this.disk = disk;
    this.tsconfigs = new Tsconfigs(disk);
    this.probe = new ResolutionProbe(disk);
    this.browserFields = new BrowserFields(disk);
    this.#byRealPath = new Map(request.scripts.map((place) => [build.sources.realPathOf(place.origin), place]));
  }

  /** The place of a file that esbuild names. */
  placeOf(realPath: string): Place {
    return remembered(this.#places, realPath, () =>
      plain(this.#byRealPath.get(realPath) ?? this.build.sources.placeOf(realPath)),
    );
  }

  /** Whether a file is one of the pack's scripts. */
  isPacked(realPath: string): boolean {
    return this.#byRealPath.has(realPath);
  }

  /** Whether a file is the user's own, or is packed as if it were. */
  isOurs(realPath: string): boolean {
    return !isInPackage(realPath) || this.#byRealPath.has(realPath);
  }

  /** Warns of an imported file that may not be meant for visitors, or gives the error that keeps it out. */
  refusalOf(realPath: string, isText = false): OnLoadResult | undefined {
    const { sources } = this.build;
    const objection = sources.imports.objectionTo(realPath, this.disk, isText);
    if (objection?.isFatal) return { errors: [{ text: objection.message }] };
    if (objection) this.warnings.push({ ...objection, file: sources.display(realPath), line: 1 });
    else if ((isText || realPath.endsWith(".json")) && sources.isExcluded(this.placeOf(realPath))) {
      const message =
        "it is left out by --ignore or --omit, but a script imports it, so it goes into the bundle. If it is private, remove the import.";
      this.warnings.push({ file: sources.display(realPath), line: 1, message, isAdvice: true });
    }
    return undefined;
  }

  /** The folder that a file's imports start from. */
  folderOf(realPath: string): string {
    return this.disk.isVirtual(dirname(realPath)) ? this.build.settings.cwd : dirname(realPath);
  }

  /** A file's text, after the refiners that come before bundling. */
  async textOf(realPath: string): Promise<{ text: string; map?: string | undefined }> {
    const { sources, refinery } = this.build;
    const place = this.placeOf(realPath);
    let bytes: Buffer;
    let map: string | undefined;
    if (refinery.comesBeforeBundling(place.path)) {
      const refined = await refinery.refine(sources.open(place, this.disk), this.disk, { forBundle: true });
      this.warnings.push(...refined.warnings);
      if (refined.postcss) this.postcss.add(refined.postcss);
      this.madeFrom.set(realPath, refined.files[0].madeFrom ?? []);
      [bytes, map] = [refined.files[0].content.bytes(), refined.map];
    } else {
      bytes = this.disk.read(realPath) ?? Buffer.alloc(0);
    }
    // A stray byte in a package's comment is not the user's to fix.
    const text = isInPackage(realPath)
      ? (decodeText(bytes, place.path) ?? bytes.toString("latin1"))
      : requireText(bytes, sources.display(realPath));
    return { text: normalizeNewlines(text), map };
  }

  /** A file's path after those refiners, which says what it is. */
  nameOf(realPath: string): string {
    return this.build.refinery.pathForBundle(this.placeOf(realPath).path);
  }
}
