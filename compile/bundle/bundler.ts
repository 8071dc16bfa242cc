import { isBuiltin } from "node:module";
import { dirname } from "node:path";
import type { BuildOptions, BuildResult, Message, Metafile, OnLoadArgs, OnLoadResult, PluginBuild } from "esbuild";
import { isOurError } from "../../src/errors.js";
import { settleAll } from "../base/concurrency.js";
import { buildError } from "../base/diagnostics.js";
import { runEsbuild, type SetUp } from "../base/esbuild-context.js";
import { allFilesBut, everythingBut } from "../base/esbuild-filters.js";
import { errorsOf } from "../base/esbuild-messages.js";
import { SUPPORTED } from "../base/esbuild-options.js";
import { isPlainScript } from "../base/file-kinds.js";
import { addTo, remembered } from "../base/lists.js";
import { isUrlLike } from "../references/script.js";
import { constantsFor, SHIMS } from "./constants.js";
import { InputNames } from "./input-names.js";
import { URL_MARKER_START } from "./markers.js";
import type { PluginContext } from "./plugin/context.js";
import { commonCompilerOptions, goesWith } from "./plugin/load-script.js";
import { loadForScript } from "./plugin/loader.js";
import { firstImportsFrom, resolvePlain } from "./plugin/plain-imports.js";
import { NOTHING, resolveInPack } from "./plugin/resolver.js";
import { importOfSheet, SheetLoader } from "./plugin/sheet-loader.js";
import { type Shortcuts, shortcutsIn } from "./plugin/shortcuts.js";

/** What a run of esbuild gives. */
export type Built = BuildResult & { metafile: Metafile };

/** Runs esbuild on the pack's files. A bundle may be built several times over; its files are read and refined once. */
export class Bundler {
  readonly context: PluginContext;
  readonly names: InputNames;
  readonly sheets: SheetLoader;
  readonly #loaded = new Map<string, Promise<OnLoadResult | undefined>>();
  readonly #leftUnresolved = new Set<string>();
  #constants: Promise<Record<string, string>> | undefined;

  constructor(context: PluginContext) {
    this.context = context;
    this.sheets = new SheetLoader(context);
    this.names = new InputNames(context);
  }

  /** Bundles scripts. Each stylesheet is an empty input. */
  async scripts(entries: readonly string[]): Promise<Built> {
    const { names, context } = this;
    const built = await this.#scripts(entries, { sources: new Map(), routes: new Map() });
    const shortcuts = await shortcutsIn(built.metafile, {
      pathOf: (input) => names.pathOf(input),
      isOurs: (path) => context.isOurs(path),
      load: (path) => this.#load({ path, suffix: "" }),
      namespacesIn: (code) => context.build.reader.namespacesIn(code),
    });
    if (shortcuts.sources.size === 0) return built;
    // esbuild objects to a namespace's missing members, which code may test for.
    const shaken = await this.#scripts(entries, shortcuts).catch(() => built);
    return shaken.warnings.length > built.warnings.length ? built : shaken;
  }

  async #scripts(entries: readonly string[], shortcuts: Shortcuts): Promise<Built> {
    const { request, build } = this.context;
    const { debug, target } = build.settings;
    const minifies = !debug && request.reads !== "source";
    this.#constants ??= constantsFor(this.context);
    const started = Date.now();
    const running = this.#run(
      `scripts ${request.format} ${entries.length} ${entries[0]} ${shortcuts.sources.size}`,
      (esbuild) => this.#setUpScripts(esbuild, entries, shortcuts),
      {
        entryPoints: entries.map((path, index) => ({ in: path, out: `__zassets_entry${index}__` })),
        chunkNames: "__zassets_[hash]__",
        format: request.format,
        splitting: request.format === "esm",
        minifyWhitespace: !debug,
        minifySyntax: minifies,
        minifyIdentifiers: minifies,
        keepNames: request.reads === "names",
        // Each licence is written once, though every file of a package may have it.
        legalComments: "eof",
        logOverride: { "direct-eval": "warning" },
        target: [...target],
        supported: { ...SUPPORTED, ...(request.format === "iife" && { "import-meta": false }) },
        tsconfigRaw: { compilerOptions: commonCompilerOptions(this.context) },
        inject: [SHIMS.name],
        define: await this.#constants,
      },
    );
    const [built] = await settleAll([running, this.#useTheWait(started)]);
    this.#noteUnaided(built.metafile);
    return built;
  }

  /** Joins each list of sheets into one, `__zassets_sheet<index>__.css`, which is not minified yet. */
  stylesheets(lists: readonly (readonly string[])[]): Promise<Built> {
    const setUp = (esbuild: PluginBuild): void => {
      esbuild.onResolve({ filter: /^list\d+$/ }, ({ path, kind }) =>
        kind === "entry-point" ? { path, namespace: "zassets" } : undefined,
      );
      esbuild.onLoad({ filter: /^/, namespace: "zassets" }, ({ path }) => {
        const rules = lists[Number(path.slice("list".length))]?.map((sheet) => `@import "${importOfSheet(sheet)}";`);
        return { contents: rules?.join("\n"), loader: "css" };
      });
      this.sheets.setup(esbuild);
    };
    return this.#run(`sheets ${lists[0]?.[0]}`, setUp, {
      entryPoints: lists.map((_, index) => ({ in: `list${index}`, out: `__zassets_sheet${index}__` })),
      tsconfigRaw: {},
      external: [`${URL_MARKER_START}*`],
    });
  }

  #setUpScripts(esbuild: PluginBuild, entries: readonly string[], { sources, routes }: Shortcuts): void {
    const { context } = this;
    const { plain } = context.request;
    const routed = Array.from(routes.keys(), (key) => key.split("\0")[1]);
    const asked = new Set([...context.unresolved.values(), routed].flat());
    const common = JSON.stringify(commonCompilerOptions(context));
    const files = plain.files.filter((path) => isPlainScript(path) || goesWith(common, path, context));
    const first = firstImportsFrom(entries, this.names.folder, context);
    const specifiers = plain.specifiers.filter((specifier) => !asked.has(specifier) && !first.has(specifier));
    this.sheets.resolveWith(esbuild);
    esbuild.onResolve({ filter: /^zassets:/ }, ({ path }) => ({ path, namespace: "zassets", sideEffects: false }));
    esbuild.onLoad({ filter: /^/, namespace: "zassets" }, ({ path }) => ({
      contents: path === NOTHING ? "module.exports = {}" : SHIMS.code,
    }));
    esbuild.onResolve({ filter: everythingBut(specifiers) }, (args) => {
      if (first.has(args.path) && !asked.has(args.path)) return resolvePlain(args, context);
      const path = routes.get(`${args.importer}\0${args.path}`);
      return path === undefined ? resolveInPack(args, context, esbuild) : { path, sideEffects: true };
    });
    esbuild.onLoad(
      { filter: allFilesBut(files.filter((path) => !sources.has(path))), namespace: "file" },
      (args) => sources.get(args.path + args.suffix) ?? this.#load(args),
    );
  }

  #load(args: Pick<OnLoadArgs, "path" | "suffix">): Promise<OnLoadResult | undefined> {
    return remembered(this.#loaded, args.path + args.suffix, () => loadForScript(args, this.context, this.sheets));
  }

  /** While esbuild works, records what it reads without asking, for the cache and the watcher. */
  async #useTheWait(started: number): Promise<void> {
    const { request, disk, probe, build } = this.context;
    for (const [index, path] of request.plain.files.entries()) {
      // Its questions must not be kept waiting.
      if (index % 20 === 0)
        await new Promise((resolve) => (index === 0 ? setTimeout(resolve, 5) : setImmediate(resolve)));
      disk.noteRead(path, started);
      probe.manifestsAbove(path);
    }
    if (request.plain.files.length > 100) build.refinery.whileWaiting();
  }

  /** Records the imports of other files that esbuild has resolved without asking. */
  #noteUnaided({ inputs }: Metafile): void {
    const { request, probe } = this.context;
    const [files, specifiers] = [new Set(request.plain.files), new Set(request.plain.specifiers)];
    for (const [input, { imports }] of Object.entries(inputs)) {
      const path = this.names.pathOf(input);
      if (files.has(path)) continue;
      for (const { original = "" } of imports) if (specifiers.has(original)) probe.imported(original, dirname(path));
    }
  }

  /** An import of nothing is a warning, and is left as written: an import map or the server may know it. */
  async #run(name: string, setUp: SetUp, options: BuildOptions): Promise<Built> {
    const { folder } = this.names;
    const sourcemap = this.context.build.settings.sourcemap && "external";
    for (;;) {
      try {
        const all: BuildOptions = {
          legalComments: "inline",
          ...options,
          absWorkingDir: folder,
          outdir: folder,
          bundle: true,
          write: false,
          metafile: true,
          logLevel: "silent",
          sourcemap,
        };
        return (await runEsbuild(name, all, setUp, this.context.disk)) as Built;
      } catch (failure) {
        const faults = errorsOf(failure).filter((error) => !this.#leaveUnresolved(error));
        const ours = faults.find(({ detail }) => isOurError(detail));
        if (ours) throw ours.detail;
        if (faults.length > 0) throw buildError(...faults.slice(0, 20).map((error) => this.names.warningOf(error)));
      }
    }
  }

  /** Whether an error is of an import that names nothing, and the next run can do without. */
  #leaveUnresolved(error: Message): boolean {
    const { unresolved, disk, request, warnings } = this.context;
    const quoted = /^Could not resolve ("(?:[^"\\]|\\.)*")$/.exec(error.text)?.[1];
    if (!quoted || !error.location) return false;
    const specifier: string = JSON.parse(quoted);
    const importer = this.names.pathOf(error.location.file);
    const place = `${importer}:${error.location.line}:${error.location.column}`;
    if (this.#leftUnresolved.has(place)) return false;
    this.#leftUnresolved.add(place);
    addTo(unresolved, importer, specifier);
    // A package's fields may point anywhere, so there is no telling which new file would make this resolve.
    if (!isUrlLike(specifier) && !isBuiltin(specifier)) disk.doubt();
    const isStatic = !/(?:import|require)\s*\(\s*(?:\/\*.*\*\/\s*)?$/.test(
      error.location.lineText.slice(0, error.location.column),
    );
    // The linker reports a URL that names nothing; a library's guarded use of Node is no fault.
    if (request.format === "esm" && (isUrlLike(specifier) || (isBuiltin(specifier) && !isStatic))) return true;
    const message = `the import ${quoted} names no file or installed package, and is left as written. Check the name, or install the package.`;
    warnings.push({ ...this.names.warningOf(error), message });
    return true;
  }
}
