import { isBuiltin } from "node:module";
import type { BuildOptions, BuildResult, Message, Metafile } from "esbuild";
import { isOurError } from "../../src/errors.js";
import { decodeText } from "../../src/text/encoding.js";
import { buildError, type Warning } from "../base/diagnostics.js";
import type { Disk } from "../base/disk.js";
import { errorsOf } from "../base/esbuild-messages.js";
import { loaderOf, SUPPORTED } from "../base/esbuild-options.js";
import type { Place } from "../base/file.js";
import { isScript } from "../base/file-kinds.js";
import { isInPackage } from "../base/package-folder.js";
import { realPathOf } from "../base/real-path.js";
import { noteTools } from "../base/version.js";
import { isUrlLike } from "../references/script.js";
import { rootsOf } from "./entries.js";
import { InputNames } from "./input-names.js";
import type { Marked } from "./markers.js";
import type { BundleNeeds } from "./needs.js";
import { OWN_URL_MODULE, PackPlugin, type Surroundings } from "./plugin.js";
import { type Product, productsOf } from "./products.js";
import { isInstalled } from "./resolve-import.js";
import { type Effects, effectsOfCode, runOrderOf } from "./run-order.js";
import { withShortNames } from "./short-names.js";
import { shapeOf } from "./survey.js";

/** One bundle to make. It is also the bundle's cache key. */
export interface BundleRequest extends Surroundings {
  /** Entries whatever imports them. */
  readonly named: readonly Place[];
  /** Entries unless esbuild finds that another imports them. */
  readonly likely: readonly Place[];
  readonly format: "esm" | "iife";
  readonly keepsNames: boolean;
}

/** The result of a job. */
export interface RawBundle {
  readonly outputs: Product[];
  readonly markers: Map<string, Marked>;
  readonly warnings: Warning[];
  /** Whether an import was left as it was. */
  readonly isIncomplete: boolean;
}

/** Each round can only add entries or settle imports; this bounds the search for a right order. */
const MOST_ORDER_ROUNDS = 4;
const REPORTED_WARNINGS = [
  "import-is-undefined",
  "empty-import-meta",
  "unsupported-dynamic-import",
  "direct-eval",
  "ignored-bare-import",
];

/** Bundles a job's modules, building again for as long as a build shows that the entries were wrong. */
export function runEsbuild(job: BundleRequest, build: BundleNeeds, disk: Disk): Promise<RawBundle> {
  noteTools(disk, ["esbuild"]);
  return new Run(job, build, disk).settle();
}

class Run {
  readonly #job: BundleRequest;
  readonly #build: BundleNeeds;
  readonly #disk: Disk;
  readonly #plugin: PackPlugin;
  readonly #names: InputNames;
  readonly #warnings: Warning[] = [];
  readonly #effects = new Map<string, Promise<Effects>>();

  constructor(job: BundleRequest, build: BundleNeeds, disk: Disk) {
    this.#job = job;
    this.#build = build;
    this.#disk = disk;
    this.#plugin = new PackPlugin(build, disk, job);
    this.#names = new InputNames(build, disk, this.#plugin);
  }

  async settle(): Promise<RawBundle> {
    const named = new Set(this.#job.named.map(({ origin }) => realPathOf(origin)));
    let likely = this.#job.likely.map(({ origin }) => realPathOf(origin));
    /** Made entries only so that each gets a chunk of its own. */
    const splitOff = new Set<string>();
    for (let orderRounds = 0; ; ) {
      const entries = [...new Set([...named, ...likely])];
      const hadCssModules = this.#plugin.hasCssModules;
      const result = await this.#buildOnce([...new Set([...entries, ...splitOff])]);
      if (hadCssModules !== this.#plugin.hasCssModules) continue;
      const metafile = result.metafile as Metafile;

      const graph = new Map(
        Object.entries(metafile.inputs).map(([input, { imports }]) => [
          this.#names.pathOf(input),
          imports.map(({ path }) => this.#names.pathOf(path)),
        ]),
      );
      const roots = rootsOf(graph.keys(), (path) => graph.get(path) ?? []);
      const discovered = (await this.#modulesNamedByUrl()).filter((path) => !named.has(path));
      for (const path of discovered) named.add(path);
      likely = likely.filter((path) => roots.has(path));
      if (entries.length !== new Set([...named, ...likely]).size || discovered.some((path) => !entries.includes(path)))
        continue;

      const isEntry = (output: string): boolean =>
        entries.includes(this.#names.pathOf(metafile.outputs[output]?.entryPoint ?? ""));
      const scripts = Object.keys(metafile.outputs).filter((output) => output.endsWith(".js") && isEntry(output));
      const orders = await Promise.all(
        scripts.map((output) => runOrderOf(metafile, output, (input) => this.#effectsOf(input))),
      );
      // Without chunks, esbuild keeps the order itself.
      const swaps = this.#job.format === "iife" ? [] : orders.flatMap((order) => order.swaps);
      const movable = swaps
        .flatMap(({ early, late }) => (splitOff.has(this.#names.pathOf(early)) ? late : early))
        .filter((input) => input in metafile.inputs);
      const toSplit = movable.map((input) => this.#names.pathOf(input)).filter((path) => !splitOff.has(path));
      if (toSplit.length > 0 && orderRounds++ < MOST_ORDER_ROUNDS) {
        for (const path of toSplit) splitOff.add(path);
        continue;
      }
      for (const { early, late } of swaps) {
        const message = `in the bundle it runs after ${this.#names.display(late)}, not before, since chunks that entries share run first. Import it from that module to fix the order.`;
        this.#warnings.push({ file: this.#names.display(early), line: 1, message });
      }
      const { markers, warnings, madeFrom, unresolved } = this.#plugin;
      const reported = result.warnings.filter(
        ({ id, location }) => REPORTED_WARNINGS.includes(id) && !isInPackage(`/${location?.file}`),
      );
      const starts = new Map(scripts.map((output, index) => [output, orders[index]?.imports ?? []]));
      const outputs = productsOf(result, starts, this.#names, madeFrom);
      const { settings } = this.#build;
      const isUnfinished = hadCssModules && !settings.debug && !this.#job.keepsNames;
      return {
        outputs: isUnfinished
          ? await Promise.all(outputs.map((output) => withShortNames(output, this.#job.format, settings.target)))
          : outputs,
        markers: markers.table,
        warnings: [...warnings, ...this.#warnings, ...reported.map((warning) => this.#names.warningOf(warning))],
        isIncomplete: unresolved.size > 0,
      };
    }
  }

  /** An import of nothing is a warning, and is left as written: an import map or the server may know it. */
  async #buildOnce(entries: readonly string[]): Promise<BuildResult> {
    const esbuild = await import("esbuild");
    const { unresolved } = this.#plugin;
    for (;;) {
      try {
        return await esbuild.build(this.#options(entries));
      } catch (failure) {
        const errors = errorsOf(failure);
        const known = unresolved.size;
        const faults = errors.filter((error) => !this.#leaveUnresolved(error));
        const ours = faults.find(({ detail }) => isOurError(detail));
        if (ours) throw ours.detail;
        if (faults.length > 0 || unresolved.size === known)
          throw buildError(
            ...(faults.length > 0 ? faults : errors).slice(0, 20).map((error) => this.#names.warningOf(error)),
          );
      }
    }
  }

  #leaveUnresolved(error: Message): boolean {
    const quoted = /^Could not resolve ("(?:[^"\\]|\\.)*")$/.exec(error.text)?.[1];
    if (!quoted || !error.location) return false;
    const specifier: string = JSON.parse(quoted);
    this.#plugin.unresolved.add(`${this.#names.pathOf(error.location.file)}\0${specifier}`);
    // A package's fields may point anywhere, so there is no telling which new file would make this resolve.
    if (!isUrlLike(specifier) && !isBuiltin(specifier)) this.#disk.doubt();
    const isStatic = !/(?:import|require)\s*\(\s*(?:\/\*.*\*\/\s*)?$/.test(
      error.location.lineText.slice(0, error.location.column),
    );
    // The linker reports a URL that names nothing; a library's guarded use of Node is no fault.
    if (this.#job.format === "esm" && (isUrlLike(specifier) || (isBuiltin(specifier) && !isStatic))) return true;
    const message = `the import ${quoted} names no file or installed package, and is left as written. Check the name, or install the package.`;
    this.#warnings.push({ ...this.#names.warningOf(error), message });
    return true;
  }

  #options(entries: readonly string[]): BuildOptions {
    const { debug, sourcemap, target } = this.#build.settings;
    const { format, keepsNames } = this.#job;
    const isPreact =
      !isInstalled("react", this.#names.folder, this.#disk) && isInstalled("preact", this.#names.folder, this.#disk);
    return {
      entryPoints: entries.map((path, index) => ({ in: path, out: `__zassets_entry${index}__` })),
      chunkNames: "__zassets_[hash]__",
      absWorkingDir: this.#names.folder,
      outdir: this.#names.folder,
      write: false,
      metafile: true,
      logLevel: "silent",
      bundle: true,
      format,
      splitting: format === "esm",
      minifyWhitespace: !debug,
      minifySyntax: !debug && !keepsNames,
      minifyIdentifiers: !debug && !keepsNames && !this.#plugin.hasCssModules,
      logOverride: { "direct-eval": "warning" },
      target: [...target],
      supported: { ...SUPPORTED, ...(format === "iife" && { "import-meta": false }) },
      sourcemap: sourcemap && "external",
      legalComments: "inline",
      jsx: "automatic",
      jsxImportSource: isPreact ? "preact" : "react",
      inject: format === "iife" ? [OWN_URL_MODULE] : [],
      define: {
        "process.env.NODE_ENV": debug ? '"development"' : '"production"',
        ...(format === "iife" && { "import.meta.url": "__zassets_own_url" }),
      },
      plugins: [{ name: "zassets", setup: this.#plugin.setup }],
    };
  }

  async #modulesNamedByUrl(): Promise<string[]> {
    const { sources } = this.#build;
    const paths: string[] = [];
    for (const key of [...this.#plugin.named.keys()].sort()) {
      const place = this.#plugin.named.get(key) as Place;
      const shape = await shapeOf(sources.open(place, this.#disk), this.#build, this.#disk);
      if (shape.kind === "module" && !shape.isSealed && !sources.refusal(place, [place.origin]))
        paths.push(realPathOf(place.origin));
    }
    return paths;
  }

  /** Packages are taken to work in any order, as every bundler takes them to. */
  #effectsOf(input: string): Promise<Effects> {
    const judge = async (): Promise<Effects> => {
      const path = this.#names.pathOf(input);
      if (this.#disk.kind(path) !== "file") return "some";
      if (isInPackage(path) || !isScript(path)) return "none";
      const { transform } = await import("esbuild");
      const source = decodeText(this.#disk.read(path) as Buffer, path) ?? "";
      return transform(source, { loader: loaderOf(path) }).then(
        ({ code }) => effectsOfCode(code),
        () => "some",
      );
    };
    const effects = this.#effects.get(input) ?? judge();
    this.#effects.set(input, effects);
    return effects;
  }
}
