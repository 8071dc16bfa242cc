import { join } from "node:path";
import { createAsset } from "../../src/fs/asset.js";
import { folderOf, folderPrefix, joinPath } from "../../src/paths.js";
import { globMatcher } from "../../src/text/glob.js";
import { mapLimited } from "../base/concurrency.js";
import { type Disk, fingerprint } from "../base/disk.js";
import type { BuildFile, Place } from "../base/file.js";
import { compiledPath, isOtherFormat, isPage, isPlainScript, isScript } from "../base/file-kinds.js";
import { isInPackage } from "../base/package-folder.js";
import { usageError } from "../options/check.js";
import { urlFromBase } from "../references/base-url.js";
import { ImportMaps, isMapped } from "../references/import-maps.js";
import { couldName, scriptsMentionedIn, workersMentionedIn } from "../references/mentions.js";
import { isUrlLike } from "../references/script.js";
import { classify, type ScriptShape } from "./classify.js";
import type { BundleNeeds } from "./needs.js";
import { warnIfForNode } from "./node-program.js";
import { resolveImport } from "./resolve-import.js";

/** A script of the pack, and how the rest of the pack uses it. */
export interface Script {
  readonly file: BuildFile;
  readonly shape: ScriptShape;
  /** The scripts of the pack that it imports or requires. */
  readonly imports: Script[];
  /** Something outside the bundle asks for it by its URL, so it has to be emitted. */
  isNamed: boolean;
  loadedAs: Set<"script" | "script-text" | "module" | "bare import" | "import">;
}

/** Every script, sorted by what is to be done with it. */
export interface Survey {
  /** ES modules to bundle. */
  readonly modules: Script[];
  readonly commonjs: Script[];
  /** Left for the refiners. */
  readonly inPlace: Script[];
  /** Programs for Node, which are packed as they are. */
  readonly unchanged: Script[];
  /** Scripts that a bundle imports by URL, and does not take in. */
  readonly apart: Script[];
  /** The keys of the pages' import maps. */
  readonly mapped: string[];
}

/** Whether bundling decides what becomes of a file. */
export function isForBundler(file: BuildFile, { settings, refinery }: BundleNeeds): boolean {
  return settings.refine && isScript(file.path) && !refinery.isUsers(file.path) && !isOtherFormat(file);
}

/** What a script is. */
export function shapeOf(file: BuildFile, { cache }: BundleNeeds, disk: Disk): Promise<ScriptShape> {
  const bytes = createAsset(file.path, { content: file.content, mode: 0 }).bytes();
  return cache.remember(
    () => ["shape", file.path, fingerprint(bytes)],
    disk,
    () => classify(file.path, bytes),
  );
}

/** Reads the pages and scripts, and decides which scripts are bundled. */
export async function survey(build: BundleNeeds): Promise<Survey> {
  const surveyor = new Surveyor(build);
  const files = build.sources.collected;
  await mapLimited(
    files.filter((file) => isForBundler(file, build)),
    16,
    (file) => surveyor.add(file),
  );
  for (const page of files.filter((file) => isPage(file.path))) await surveyor.readPage(page);
  await surveyor.nameEntries();
  return surveyor.conclude();
}

class Surveyor {
  readonly #build: BundleNeeds;
  readonly #scripts = new Map<string, Script>();
  readonly #maps = new ImportMaps();

  constructor(build: BundleNeeds) {
    this.#build = build;
  }

  async add(file: BuildFile): Promise<Script> {
    const shape = await shapeOf(file, this.#build, this.#build.disk);
    const script: Script = this.#scripts.get(file.path) ?? {
      file,
      shape,
      imports: [],
      isNamed: false,
      loadedAs: new Set(),
    };
    this.#scripts.set(file.path, script);
    return script;
  }

  async readPage(page: BuildFile): Promise<void> {
    const { sources, scanner, disk } = this.#build;
    const { scan, text = "" } = (await scanner.scan(page)) ?? {};
    this.#nameMentioned([...scriptsMentionedIn(text), ...workersMentionedIn(text)]);
    if (scan) this.#maps.add(page, scan);
    for (const { head, tail } of scan?.importPatterns ?? []) this.#nameMatches(page, head, tail);
    for (const { specifier } of scan?.bareImports ?? []) await this.#nameMapped(specifier, page);
    for (const { path, kind } of scan?.references ?? []) {
      const url = urlFromBase(path, scan?.base);
      if (url === undefined) continue;
      if (kind === "module-folder") this.#nameMatches(page, url, "");
      const script = await this.#name(sources.locate(page, url, disk), page);
      if (kind === "script" || kind === "script-text") script?.loadedAs.add(kind);
      else if (kind === "module" || kind.endsWith("import")) script?.loadedAs.add("module");
    }
  }

  async nameEntries(): Promise<void> {
    const { settings, sources, disk } = this.#build;
    for (const glob of settings.entry) {
      const matches = globMatcher(glob);
      const fits = ({ path, origin }: Place): boolean =>
        [path, path.slice(folderPrefix(settings.root).length), sources.display(origin)].some(matches);
      const found = [...this.#scripts.values()].filter(({ file }) => fits(file));
      for (const script of found) script.isNamed = true;
      const byName =
        found.length > 0 ? undefined : sources.locate({ path: "", origin: join(settings.cwd, "_") }, glob, disk);
      if (found.length === 0 && !(await this.#name(byName, byName))) {
        throw usageError(`--entry ${glob} matches no script. Give a glob over paths in the pack, such as "js/*.ts".`);
      }
    }
  }

  async conclude(): Promise<Survey> {
    // The map grows while it is walked, as scripts name others.
    for (const script of this.#scripts.values()) await this.#follow(script);
    const result: Survey = {
      modules: [],
      commonjs: [],
      inPlace: [],
      unchanged: [],
      apart: [],
      mapped: this.#maps.keys,
    };
    const all = [...this.#scripts.keys()].sort().map((path) => this.#scripts.get(path) as Script);
    // A site in plain JavaScript works from disk, and its service worker has to find each module that it did there.
    const isPrecached = all.some(({ shape }) => shape.precaches) && all.every(({ file }) => isPlainScript(file.path));
    const keepsModulesApart = this.#maps.redirectUrls || isPrecached;
    for (const script of all) {
      const { shape, loadedAs } = script;
      const isUnchanged =
        loadedAs.has("script-text") ||
        (!script.isNamed && loadedAs.size === 0 && warnIfForNode(script, this.#maps.keys, this.#build));
      const fate = isUnchanged
        ? "unchanged"
        : this.#isBundled(script)
          ? "modules"
          : this.#isCommonJs(script)
            ? "commonjs"
            : "inPlace";
      result[fate].push(script);
      // Bundled, a UMD script would see `module` and no longer set its global.
      const setsGlobal = shape.kind === "umd" && loadedAs.has("bare import") && !loadedAs.has("import");
      const isSealedModule = shape.isSealed && (shape.kind === "module" || loadedAs.has("module"));
      const isApart =
        isSealedModule || setsGlobal || ((keepsModulesApart || this.#isOpen(script.file)) && shape.kind !== "commonjs");
      if (isApart && this.#build.settings.format === "esm") result.apart.push(script);
    }
    for (const script of result.apart) script.isNamed = true;
    return result;
  }

  #isBundled({ shape, loadedAs, file }: Script): boolean {
    if (shape.isSealed || shape.kind === "commonjs" || shape.kind === "umd" || this.#isOpen(file)) return false;
    if (shape.kind === "module") return true;
    if (loadedAs.has("script")) return false;
    // With nothing but import("katex") or import("./lazy"), it still cannot run as it is.
    const needsResolving = ({ specifier }: { specifier: string }): boolean =>
      !isMapped(specifier, this.#maps.keys) && !/\.m?js(?:[?#]|$)|^[a-z]+:/.test(specifier);
    return loadedAs.has("module") || shape.imports.some(needsResolving) || /\.mts$/i.test(file.path);
  }

  /** Whether a file is in a package that an import map opens. */
  #isOpen({ path, origin }: Place): boolean {
    return this.#maps.openPackages && isInPackage(origin) && isPlainScript(path);
  }

  async #follow(script: Script): Promise<void> {
    const { sources, disk } = this.#build;
    const { file, shape } = script;
    const staysAsWritten = !this.#isBundled(script) && shape.kind !== "commonjs";
    for (const { specifier, takes } of shape.imports) {
      // In a browser, the namespace of a script without exports is empty, so it was imported for its effects.
      const isBare = takes === "nothing" || (takes === "namespace" && isPlainScript(file.path));
      const place = resolveImport(sources, file, specifier, disk);
      await this.#nameMapped(specifier, file);
      const isByUrl = staysAsWritten || (place !== undefined && this.#isOpen(place));
      const target = isByUrl ? await this.#name(place, file) : place && this.#scripts.get(place.path);
      target?.loadedAs.add(isByUrl ? "module" : isBare ? "bare import" : "import");
      if (target) script.imports.push(target);
    }
    for (const url of shape.ownUrls)
      await this.#name(resolveImport(sources, file, isUrlLike(url) ? url : `./${url}`, disk), file);
    this.#nameMentioned(shape.mentions);
    for (const { head, tail } of shape.computed) this.#nameMatches(file, head, tail);
  }

  async #name(place: Place | undefined, from: Place | undefined): Promise<Script | undefined> {
    const { sources, disk } = this.#build;
    if (!place || !from || !isScript(place.path)) return undefined;
    let script = this.#scripts.get(place.path);
    if (!script && sources.refusal(place, [from.origin]) === undefined) {
      const file = sources.adopt(place, disk);
      if (isForBundler(file, this.#build)) script = await this.add(file);
    }
    if (script) script.isNamed = true;
    return script;
  }

  async #nameMapped(specifier: string, from: Place): Promise<void> {
    const { sources, disk } = this.#build;
    for (const place of this.#maps.locate(specifier, sources, disk))
      (await this.#name(place, from))?.loadedAs.add("module");
  }

  /** A worker, a precache list or a table of routes may ask for a module by path. */
  #nameMentioned(mentions: readonly string[]): void {
    for (const [path, script] of mentions.length > 0 ? this.#scripts : []) {
      if (script.shape.kind === "module" && mentions.some((name) => couldName(name, compiledPath(path))))
        script.isNamed = true;
    }
  }

  /** A page's classic script may call a `require` that is not Node's, or never reach it. Bundling would take its globals away. */
  #isCommonJs({ shape, loadedAs, imports }: Script): boolean {
    if (shape.kind !== "commonjs" || !loadedAs.has("script")) return shape.kind === "commonjs";
    const isOnPage = (script: Script): boolean => script.loadedAs.has("script");
    const pageHasRequire = [...this.#scripts.values()].some(
      (script) => isOnPage(script) && script.shape.definesRequire,
    );
    return !shape.guardsRequire && !pageHasRequire && !imports.some(isOnPage);
  }

  #nameMatches(from: Place, head: string, tail: string): void {
    const start = (head.startsWith("/") ? joinPath(`${head}x`) : joinPath(folderOf(from.path), `${head}x`)).slice(
      0,
      -1,
    );
    const stem = tail.replace(/\.\w+$/, "");
    for (const [path, script] of this.#scripts) {
      if (path.startsWith(start) && path.replace(/\.\w+$/, "").endsWith(stem)) script.isNamed = true;
    }
  }
}
