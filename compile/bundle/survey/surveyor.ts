import { folderOf, joinPath } from "../../../src/paths.js";
import { type Fact, factsOf } from "../../base/facts.js";
import type { BuildFile, Place } from "../../base/file.js";
import { isPlainScript, isScript } from "../../base/file-kinds.js";
import { addTo } from "../../base/lists.js";
import { urlFromBase } from "../../references/base-url.js";
import { selfLocationOf } from "../../references/graph.js";
import { type ImportMaps, isMapped, mappedFoldersOf } from "../../references/import-maps.js";
import type { Scan } from "../../references/reference.js";
import { isUrlLike } from "../../references/script.js";
import type { BundleNeeds } from "../needs.js";
import { resolveAlias, resolveImport } from "../resolve-import.js";
import type { Catalogue } from "./catalogue.js";
import { leftOutMatches, neighboursOf } from "./neighbours.js";
import { importsOf, isBundled, isOpen, type Script, type Shape } from "./script.js";
import { sourcesShownBy } from "./shown-sources.js";

/** Follows pages and scripts to the scripts that they load, or may load, and notes how each is used. */
export class Surveyor {
  /** What has been reached so far, by path. */
  readonly scripts = new Map<string, Script>();
  /** For each page, the scripts that it loads, in order. */
  readonly pages = new Map<string, Script[]>();
  /** The paths of the files that custom elements fetch, each with a page that has such an element. */
  readonly shown = new Map<string, BuildFile>();
  readonly #scans = new Map<BuildFile, Scan>();
  readonly #catalogue: Catalogue;
  readonly #maps: ImportMaps;
  readonly #build: BundleNeeds;
  readonly #openedFolders = new Set<string>();

  constructor(catalogue: Catalogue, maps: ImportMaps, build: BundleNeeds) {
    this.#catalogue = catalogue;
    this.#maps = maps;
    this.#build = build;
  }

  reach(shape: Shape): Script {
    const known = this.scripts.get(shape.file.path);
    if (known) return known;
    const { file, record, kind, sealed, isTidy } = shape;
    const script: Script = { file, record, kind, sealed, isTidy, imports: [], targets: new Map(), loadedAs: new Set() };
    this.scripts.set(file.path, script);
    return script;
  }

  async readPage(page: BuildFile, scan: Scan): Promise<void> {
    const { sources, disk } = this.#build;
    this.#maps.add(page, scan);
    this.#scans.set(page, scan);
    this.#followFacts([...(scan.facts ?? []), ...mappedFoldersOf(scan)], page);
    for (const { specifier } of scan.bareImports ?? []) await this.#nameMapped(specifier, page);
    for (const { path, kind } of scan.references) {
      const url = urlFromBase(path, scan.base);
      if (url === undefined) continue;
      const script = await this.name(
        sources.locate(page, url, disk),
        page,
        kind === "navigation" ? "perhaps" : "surely",
      );
      if (kind === "script" || kind === "script-text") script?.loadedAs.add(kind);
      else if (kind === "module" || kind.endsWith("import")) script?.loadedAs.add("module");
      if (script && (kind === "script" || kind === "module" || kind === "import")) addTo(this.pages, page.path, script);
    }
  }

  /** Follows all that has been reached, and what that reaches. Returns it in order of path. */
  async conclude(): Promise<Script[]> {
    // The map grows while it is walked.
    for (const script of this.scripts.values()) await this.#follow(script);
    for (const [page, scan] of this.#scans)
      for (const path of sourcesShownBy(page, scan, this.pages.get(page.path) ?? [])) this.shown.set(path, page);
    // What is only shown does not run, so its imports are not followed.
    for (const path of this.shown.keys()) {
      const shape = this.#catalogue.get(path);
      if (shape) this.reach(shape).loadedAs.add("request");
    }
    return [...this.scripts.keys()].sort().map((path) => this.scripts.get(path) as Script);
  }

  /** Reaches a script that is asked for by its URL, and brings it into the build if it is not in it. */
  async name(
    place: Place | undefined,
    from: Place | undefined,
    how: Script["named"] = "surely",
  ): Promise<Script | undefined> {
    const shape = place && from && (await this.#catalogue.adopt(place, from));
    const script = shape && this.reach(shape);
    if (script && script.named !== "surely") script.named = how;
    return script;
  }

  async #follow(script: Script): Promise<void> {
    const { sources, disk } = this.#build;
    const { file, record } = script;
    const staysAsWritten = !isBundled(script, this.#maps) && script.kind !== "commonjs";
    for (const { specifier, takes } of importsOf(script)) {
      // In a browser, the namespace of a script without exports is empty, so it was imported for its effects.
      const isBare = takes === "nothing" || (takes === "namespace" && isPlainScript(file.path));
      const place = this.#resolve(specifier, file, staysAsWritten);
      if (takes === "types") {
        script.targets.set(specifier, place && this.#catalogue.get(place.path));
        continue;
      }
      if (this.#maps.keys.length > 0) await this.#nameMapped(specifier, file);
      const isByUrl = staysAsWritten || (place !== undefined && isOpen(place, this.#maps));
      const target = isByUrl
        ? await this.name(place, file, script.named ?? "perhaps")
        : place && (await this.#reachImported(place, specifier, file));
      target?.loadedAs.add(isByUrl ? "imported by URL" : isBare ? "bare import" : "import");
      if (target) script.imports.push(target);
      script.targets.set(specifier, target);
    }
    for (const { kind, value: url } of factsOf(record, "own-url", "classic-worker")) {
      const target = await this.name(resolveImport(sources, file, isUrlLike(url) ? url : `./${url}`, disk), file);
      if (kind === "classic-worker") target?.loadedAs.add("classic worker");
    }
    for (const fact of factsOf(record, "computed-import", "own-pattern"))
      await this.#adopt(leftOutMatches(fact, file, this.#build), file);
    const isFirstInFolder = sources.isAdopted(file.path) && !this.#openedFolders.has(folderOf(file.path));
    if (isFirstInFolder && selfLocationOf({ ...record, isModule: false })) {
      this.#openedFolders.add(folderOf(file.path));
      await this.#adopt(neighboursOf(file, this.#build), file);
    }
    this.#followFacts(record.facts, file);
  }

  async #reachImported(place: Place, specifier: string, from: Place): Promise<Script | undefined> {
    const isAsText = /\?(?:raw|url)$/.test(specifier);
    const shape = isAsText ? this.#catalogue.get(place.path) : await this.#catalogue.imported(place, from);
    return shape && this.reach(shape);
  }

  /** A worker, a precache list or a table of routes may ask for a module by path. */
  #followFacts(facts: readonly Fact[], from: Place): void {
    for (const fact of facts) {
      const { kind, value } = fact;
      // Of a URL that is wholly computed, nothing says that it is one of the modules which others import.
      const isPointed = /[\w-]/.test(value);
      const takesModules =
        kind !== "adds-script" && (isPointed || kind === "computed-import" || kind === "adds-module");
      for (const shape of this.#catalogue.loadedBy(fact, from.path)) {
        if (shape.kind === "module" && !takesModules) continue;
        const script = this.reach(shape);
        if (kind === "request") script.loadedAs.add("request");
        if (kind === "computed-import" && /^\.{0,2}\//.test(value)) script.loadedAs.add("computed import");
        if (script.loadedAs.has("computed import") || (isPointed && shape.kind === "module"))
          script.named ??= "perhaps";
      }
    }
  }

  /** Brings in the files that a script may ask for. */
  async #adopt(places: readonly Place[], script: Place): Promise<void> {
    const { sources, disk } = this.#build;
    for (const place of places) {
      if (isScript(place.path)) await this.name(place, script, "perhaps");
      else sources.adopt(place, disk);
    }
  }

  #resolve(specifier: string, from: Place, staysAsWritten: boolean): Place | undefined {
    const { sources, disk } = this.#build;
    if (isUrlLike(specifier) || /^\.\.?$/.test(specifier)) {
      // Most imports are of a script by its own name.
      const exact = /^\.[\w./-]+$/.test(specifier) && this.#catalogue.get(joinPath(folderOf(from.path), specifier));
      return exact ? exact.file : resolveImport(sources, from, specifier, disk);
    }
    if (staysAsWritten || isMapped(specifier, this.#maps.keys)) return undefined;
    const { tsconfigs } = this.#catalogue;
    return resolveAlias(specifier, sources.realPathOf(from.origin), { sources, disk, tsconfigs });
  }

  async #nameMapped(specifier: string, from: Place): Promise<void> {
    const { sources, disk } = this.#build;
    for (const place of this.#maps.locate(specifier, sources, disk))
      (await this.name(place, from))?.loadedAs.add("module");
  }
}
