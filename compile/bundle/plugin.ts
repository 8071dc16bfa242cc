import { dirname, resolve } from "node:path";
import type { Loader, OnLoadArgs, OnLoadResult, OnResolveArgs, OnResolveResult, PluginBuild } from "esbuild";
import { baseNameOf, extensionOf } from "../../src/paths.js";
import { decodeText, normalizeNewlines, requireText } from "../../src/text/encoding.js";
import { positionAt, type Warning } from "../base/diagnostics.js";
import type { Disk } from "../base/disk.js";
import { loaderOf } from "../base/esbuild-options.js";
import type { Place } from "../base/file.js";
import { isPlainScript, isSass, isScript } from "../base/file-kinds.js";
import { isInPackage } from "../base/package-folder.js";
import { realPathOf } from "../base/real-path.js";
import { isMapped } from "../references/import-maps.js";
import { isRemote, referenceIn, whole } from "../references/reference.js";
import { isUrlLike } from "../references/script.js";
import { asInBrowser } from "./as-in-browser.js";
import { MAY_USE_ADDRESS, markScript, markStylesheet } from "./mark-urls.js";
import { Markers, plain } from "./markers.js";
import type { BundleNeeds } from "./needs.js";
import { ResolutionProbe } from "./resolution-probe.js";
import { resolveImport } from "./resolve-import.js";

/** The module that stands in for `import.meta.url` in a classic script. */
export const OWN_URL_MODULE = "zassets:own-url";

/** What a bundle is told of the pack. */
export interface Surroundings {
  /** The pack's scripts. */
  readonly scripts: readonly Place[];
  /** The paths of those that are imported by URL. */
  readonly apart: readonly string[];
  readonly mapped: readonly string[];
}

/** Gives esbuild the pack's files, in the pack's layout, and learns what they refer to. */
export class PackPlugin {
  readonly markers = new Markers();
  readonly warnings: Warning[] = [];
  /** The scripts that `new URL()` names. */
  readonly named = new Map<string, Place>();
  /** Imports to leave as they are, as `importer\0specifier`. */
  readonly unresolved = new Set<string>();
  /** Stylesheets that went in through a refiner, and the files that those read. */
  readonly madeFrom = new Map<string, readonly string[]>();
  hasCssModules = false;
  readonly #build: BundleNeeds;
  readonly #disk: Disk;
  readonly #surroundings: Surroundings;
  readonly #byRealPath: Map<string, Place>;
  readonly #probe: ResolutionProbe;
  readonly #loaded = new Map<string, Promise<OnLoadResult>>();

  constructor(build: BundleNeeds, disk: Disk, surroundings: Surroundings) {
    this.#build = build;
    this.#disk = disk;
    this.#surroundings = surroundings;
    this.#byRealPath = new Map(surroundings.scripts.map((place) => [realPathOf(place.origin), place]));
    this.#probe = new ResolutionProbe(disk);
  }

  readonly setup = (esbuild: PluginBuild): void => {
    esbuild.onResolve({ filter: /^/ }, (args) => this.#resolve(args));
    esbuild.onLoad({ filter: /^/, namespace: "zassets" }, () => ({
      contents:
        "export const __zassets_own_url = /* @__PURE__ */ (() => globalThis.document?.currentScript?.src || location.href)();",
    }));
    esbuild.onLoad({ filter: /^/, namespace: "file" }, (args) => {
      // A bundle may be built several times over; its files are read and refined once.
      const loading = this.#loaded.get(args.path + args.suffix) ?? this.#load(args, esbuild);
      this.#loaded.set(args.path + args.suffix, loading);
      return loading;
    });
  };

  /** The place of a file that esbuild names. */
  placeOf(realPath: string): Place {
    return plain(this.#byRealPath.get(realPath) ?? this.#build.sources.placeOf(realPath));
  }

  #resolve({
    path: specifier,
    importer,
    kind,
    resolveDir,
    with: attributes,
  }: OnResolveArgs): OnResolveResult | undefined {
    if (specifier === OWN_URL_MODULE) return { path: specifier, namespace: "zassets" };
    if (kind === "entry-point") return this.#choose(specifier, specifier);
    if (
      kind === "url-token" ||
      isMapped(
        specifier,
        this.#surroundings.mapped.filter((key) => !isUrlLike(key)),
      )
    )
      return { external: true };
    if (isRemote(specifier) && !specifier.startsWith("data:")) return { external: true };
    this.#probe.imported(specifier, resolveDir);

    const from = this.placeOf(importer);
    const url = kind === "import-rule" && !isUrlLike(specifier) ? `./${specifier}` : specifier;
    const reference = isUrlLike(url) ? referenceIn(whole(url), "import") : undefined;
    const suffix = reference ? url.slice(reference.end) : "";
    const byUrl = (target?: Place): OnResolveResult => ({
      external: true,
      path: reference ? this.markers.mark({ from, path: reference.path, target }) + suffix : specifier,
    });
    if (this.unresolved.has(`${importer}\0${specifier}`)) return byUrl();
    // A package's own `browser` field may redirect its relative imports.
    const isOurs = !isInPackage(importer) || this.#byRealPath.has(importer);
    const target = isOurs ? resolveImport(this.#build.sources, from, url, this.#disk) : undefined;
    if (!target) return undefined;
    this.#disk.noteLink(target.origin);
    if (attributes.type === "css" || (kind !== "require-call" && this.#surroundings.apart.includes(target.path)))
      return byUrl(target);
    const chosen = this.#choose(realPathOf(target.origin), resolve(resolveDir, url));
    return chosen && { ...chosen, suffix };
  }

  /**
   * esbuild applies a tsconfig only to files that it found itself, so TypeScript is left to it where it would agree.
   * JavaScript is not: a package.json that the browser never saw must not decide its format or side effects.
   */
  #choose(path: string, asWritten: string): OnResolveResult | undefined {
    const wouldAgree =
      path.startsWith(asWritten.replace(/\.[cm]?js$/, "")) && !path.includes("*") && !this.#disk.isVirtual(path);
    return wouldAgree && isScript(path) && !isPlainScript(path) ? undefined : { path };
  }

  async #load({ path, suffix }: OnLoadArgs, esbuild: PluginBuild): Promise<OnLoadResult> {
    const { sources, refinery, settings } = this.#build;
    const place = this.placeOf(path);
    const resolveDir = this.#disk.isVirtual(path) ? settings.cwd : dirname(path);
    this.#probe.loaded(path);
    if (suffix === "?raw")
      return { contents: requireText(this.#disk.read(path) ?? Buffer.alloc(0), sources.display(path)), loader: "text" };
    if (/^\?(?:inline|(?:shared)?worker)\b/.test(suffix)) {
      this.warnings.push({
        file: sources.display(path),
        line: 1,
        message: `it is imported with ${suffix}, which only Vite knows. Use ?raw, ?url, or new URL(…, import.meta.url).`,
      });
    }
    if (suffix === "?url" && isScript(path)) this.named.set(place.path, place);
    let name = place.path;
    let bytes: Buffer | undefined;
    if (isSass(name) || refinery.isUsers(name)) {
      const {
        files: [file],
        warnings,
      } = await refinery.refine(sources.open(place, this.#disk), this.#disk);
      this.warnings.push(...warnings);
      this.madeFrom.set(path, file.madeFrom ?? []);
      [name, bytes] = [file.path, file.content.bytes()];
    }
    const extension = extensionOf(name);
    if (suffix === "?url" || (!isScript(name) && extension !== ".css" && extension !== ".json")) {
      const marker = this.markers.mark({ from: place, path: `./${baseNameOf(place.path)}`, target: place });
      return { contents: `export default new URL("${marker}", import.meta.url).href`, loader: "js" };
    }
    bytes ??= this.#disk.read(path) ?? Buffer.alloc(0);
    // A stray byte in a package's comment is not the user's to fix.
    const decoded = isInPackage(path)
      ? (decodeText(bytes, name) ?? bytes.toString("latin1"))
      : requireText(bytes, sources.display(path));
    const text = normalizeNewlines(decoded);
    if (extension === ".json") return { contents: text, loader: "json" };
    if (extension === ".css") {
      const contents = await markStylesheet(
        text.replace(/^@charset[^;]*;|\/\*# sourceMappingURL=.*/g, ""),
        place,
        this.markers,
      );
      const isModule = /\.module\.css$/i.test(name);
      this.hasCssModules ||= isModule;
      return { contents, resolveDir, loader: isModule ? "local-css" : "css" };
    }
    return { ...(await this.#loadScript(text, loaderOf(name), { path, suffix }, esbuild)), resolveDir };
  }

  async #loadScript(
    source: string,
    loader: Loader,
    { path, suffix }: Pick<OnLoadArgs, "path" | "suffix">,
    esbuild: PluginBuild,
  ): Promise<OnLoadResult> {
    const isOurs = !isInPackage(path) || this.#byRealPath.has(path) || loader !== "js";
    const contents = isOurs ? asInBrowser(source, path, esbuild.initialOptions.format === "esm") : source;
    const env = isInPackage(path) ? -1 : source.search(/\bimport\.meta\.(?:env\.|glob\b)/);
    if (env >= 0) {
      const message =
        "import.meta.env and import.meta.glob are Vite's, and are undefined here. Use process.env.NODE_ENV, or plain imports.";
      this.warnings.push({ file: this.#build.sources.display(path), ...positionAt(source, env), message });
    }
    if (!MAY_USE_ADDRESS.test(source)) return { contents, loader };
    const place = this.placeOf(path);
    const code = loader === "js" ? contents : await this.#withoutTypes(contents, loader, path, esbuild);
    if (code === undefined) return { contents, loader };
    const marked = await markScript(code, place, suffix, this.markers);
    for (const url of marked.named) {
      const target = this.#build.sources.locate(place, url, this.#disk, isInPackage(path));
      if (target && isScript(target.path)) this.named.set(target.path, plain(target));
    }
    return { contents: marked.code, loader: "js" };
  }

  /** The lexer reads only JavaScript. A build, unlike a transform, applies the file's tsconfig. */
  async #withoutTypes(
    contents: string,
    loader: Loader,
    path: string,
    { esbuild, initialOptions }: PluginBuild,
  ): Promise<string | undefined> {
    const supply = (single: PluginBuild): void => {
      single.onResolve({ filter: /^/ }, () => this.#choose(path, path));
      single.onLoad({ filter: /^/ }, () => ({ contents, loader }));
    };
    const { jsx, jsxImportSource, sourcemap } = initialOptions;
    const options = {
      // For a browser, esbuild would put in a NODE_ENV of its own choice.
      platform: "neutral" as const,
      jsx,
      jsxImportSource,
      sourcemap: sourcemap ? ("inline" as const) : false,
      write: false,
      logLevel: "silent" as const,
    };
    const absWorkingDir = this.#disk.isVirtual(path) ? this.#build.settings.cwd : dirname(path);
    const result = await esbuild
      .build({ ...options, entryPoints: [path], absWorkingDir, plugins: [{ name: "source", setup: supply }] })
      .catch(() => undefined);
    return result?.outputFiles?.[0]?.text;
  }
}
