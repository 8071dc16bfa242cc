import { createAsset } from "../../src/fs/asset.js";
import { bufferContent, type Content } from "../../src/fs/content.js";
import { MAX_READ_BYTES, MIB } from "../../src/limits.js";
import { withExtension } from "../../src/paths.js";
import { gate } from "../base/concurrency.js";
import type { Resize, Warning } from "../base/diagnostics.js";
import { Disk, fingerprint } from "../base/disk.js";
import type { BuildFile } from "../base/file.js";
import { isLess, isOtherFormat, isPage } from "../base/file-kinds.js";
import type { Evidence, Finding } from "../base/finding.js";
import { remembered } from "../base/lists.js";
import { noteTools } from "../base/version.js";
import type { Cache, CacheKey } from "../cache/cache.js";
import { InputContent } from "../collect/input-content.js";
import type { Sources } from "../collect/sources.js";
import { selectorsFor } from "../hazards/white-space.js";
import type { Refiner } from "../options/refiner.js";
import type { RefineSettings } from "../options/settings.js";
import type { Reader } from "../syntax/reader.js";
import type { Hints } from "./build-context.js";
import { chainFor, defaultRefiners, type Step } from "./chain.js";
import { mayNeedTools } from "./refiners/postcss.js";
import { runRefiner, type StepResult } from "./run-refiner.js";
import { postcssConfigFor } from "./styles/postcss.js";
import { findPackage } from "./styles/project-packages.js";
import { ProjectTools } from "./tools/project-tools.js";
import type { Workers } from "./workers.js";

interface RefineryNeeds {
  readonly settings: RefineSettings;
  readonly sources: Sources;
  readonly cache: Cache;
  readonly disk: Disk;
}

/** What refining one file gave. */
export interface Refined {
  /** The file, and then its source map and any others that were made of it. */
  readonly files: readonly [BuildFile, ...BuildFile[]];
  readonly warnings: readonly Warning[];
  readonly findings: readonly Finding[];
  readonly resize?: Resize | undefined;
  /** The PostCSS config that ran on it. */
  readonly postcss?: string | undefined;
  /** The source map of a chain that was stopped early. */
  readonly map?: string | undefined;
}

/** How far a file is refined, and what is known of it. */
export interface RefineOptions extends Pick<Hints, "preformatted"> {
  /** Leaves out the minifier, for a file that goes into a bundle. */
  readonly forBundle?: boolean;
}

/** Chooses the refiners for a file, and runs each through the cache. */
export class Refinery {
  readonly #settings: RefineSettings;
  readonly #sources: Sources;
  readonly #cache: Cache;
  readonly #disk: Disk;
  readonly #defaults: Refiner[];
  readonly #workers: Workers;
  readonly #tools: ProjectTools;
  readonly #heavyWork: ReturnType<typeof gate>;
  readonly #toolVersions = new Map<Refiner, string>();
  readonly #chains = new Map<string, Step[]>();
  readonly #shared = new Map<string, { own: Disk; result: Promise<StepResult> }>();
  /** A result that is asked for twice is one content, so that it is scanned once. */
  readonly #contents = new WeakMap<Buffer, Content>();
  readonly #reader: Reader;

  /** Why an image keeps its size. It is known once the scripts are surveyed, and no image is refined before that. */
  whySizeMatters = (_path: string): Evidence | undefined => undefined;

  /** Called when a refiner has handed its work to another process. */
  whileWaiting = (): void => {};

  constructor({ settings, sources, cache, disk }: RefineryNeeds, reader: Reader, workers: Workers) {
    this.#settings = settings;
    this.#sources = sources;
    this.#cache = cache;
    this.#disk = disk;
    this.#reader = reader;
    const homes = [...sources.inputs.map(({ origin }) => origin), settings.cwd];
    this.#defaults = settings.refine ? defaultRefiners(settings, findPackage("less", homes, disk)) : [];
    this.#workers = workers;
    this.#tools = new ProjectTools(settings.cwd, settings.debug ? "development" : "production", disk);
    this.#heavyWork = gate(settings.jobs * 2);
  }

  /** Whether any of the user's own refiners takes a file. */
  isUsers(path: string): boolean {
    return this.#settings.refiners.length > 0 && this.#chainFor(path)[0]?.isUsers === true;
  }

  /** Whether Tailwind or PostCSS could have anything to do with the styles in a text. */
  mayCompile(text: string, origin: string): boolean {
    const { postcss, cwd } = this.#settings;
    return mayNeedTools(text) || (postcss && postcssConfigFor({ origin, cwd, disk: this.#disk }) !== undefined);
  }

  /** Whether any refiner takes a file. */
  changes(path: string): boolean {
    return this.#chainFor(path).length > 0;
  }

  /** Whether a file's chain comes to the default refiner of that name. */
  reaches(path: string, name: string): boolean {
    return this.#chainFor(path).some(({ refiner, isUsers }) => !isUsers && refiner.name === name);
  }

  /** Whether a file has refiners that it goes through before it is bundled. */
  comesBeforeBundling(path: string): boolean {
    return this.#chainBeforeBundling(path).length > 0;
  }

  /** The path that a file has after those. */
  pathForBundle(path: string): string {
    return this.#chainBeforeBundling(path).at(-1)?.path ?? path;
  }

  /** Whether a file is a page for the default refiner, which has to wait for the stylesheets. */
  isRefinedLast(path: string): boolean {
    return this.#settings.refine && isPage(path) && (!this.isUsers(path) || this.reaches(path, "html"));
  }

  /** The path that a file has once it is refined. */
  outputPathOf(path: string): string {
    return this.#chainFor(path).at(-1)?.path ?? path;
  }

  /** Refines a file. One that no refiner matches comes back as it is. */
  async refine(source: BuildFile, disk: Disk, { preformatted = [], forBundle }: RefineOptions = {}): Promise<Refined> {
    const chain = isOtherFormat(source)
      ? []
      : forBundle
        ? this.#chainBeforeBundling(source.path)
        : this.#chainFor(source.path);
    const results: StepResult[] = [];
    let file = source;
    let map: string | undefined;
    for (const { refiner, path } of chain) {
      const hints: Hints = {
        ...(refiner.name === "image" && { keepsSize: this.whySizeMatters(file.path) }),
        ...(isPage(file.path) && { preformatted: selectorsFor(this.#bytesOf(file), preformatted) }),
        ...(file !== source && { earlier: { map } }),
      };
      const work = (): Promise<StepResult> =>
        refiner.continues || refiner.name === "html"
          ? this.#once(refiner, file, disk, hints)
          : this.#remembered(refiner, file, disk, hints);

      const result = await (isShared(refiner, file) ? work() : this.#heavyWork(work));
      results.push(result);
      if (!result.bytes && path === file.path) continue;
      map = result.map;
      const { bytes } = result;
      const content = bytes ? remembered(this.#contents, bytes, () => bufferContent(bytes)) : file.content;
      file = { ...file, path, content, source, madeFrom: [...(file.madeFrom ?? [file.origin]), ...result.read] };
    }

    const more = results.flatMap((result) => result.more);
    if (map !== undefined && !forBundle) more.unshift({ path: `${file.path}.map`, bytes: Buffer.from(map) });
    const madeFrom = file.madeFrom ?? [file.origin];
    const others = more.map(({ path, bytes }) => ({
      ...file,
      path,
      source: undefined,
      madeFrom,
      content: bufferContent(bytes),
      executable: false,
    }));
    return {
      files: [file, ...others],
      warnings: results.flatMap(({ warnings }) => warnings),
      findings: results.flatMap(({ kept }) => kept.map((finding) => ({ file: file.path, ...finding }))),
      resize: results.find(({ resize }) => resize)?.resize,
      postcss: results.find(({ postcss }) => postcss)?.postcss,
      map,
    };
  }

  close(): void {
    this.#tools.close();
  }

  #chainFor(path: string): Step[] {
    const isVerbatim = this.#settings.verbatim.length > 0 && this.#sources.isVerbatim(this.#sources.placeAt(path));
    return isVerbatim ? [] : this.#usualChainFor(path);
  }

  #usualChainFor(path: string): Step[] {
    return remembered(this.#chains, path, () =>
      chainFor(path, this.#settings.refiners, this.#hasSassTwin(path) ? [] : this.#defaults),
    );
  }

  /** Libraries ship a sheet in both languages, and only one can become the CSS. */
  #hasSassTwin(path: string): boolean {
    return isLess(path) && [".scss", ".sass"].some((twin) => this.#sources.has(withExtension(path, twin)));
  }

  #chainBeforeBundling(path: string): Step[] {
    // In a bundle, twins do not compete for a name.
    const chain = this.#hasSassTwin(path)
      ? chainFor(path, this.#settings.refiners, this.#defaults)
      : this.#usualChainFor(path);
    return chain.filter(({ refiner, isUsers }) => isUsers || refiner.continues);
  }

  /** A sheet that a script imports is also packed on its own, and a page is also refined ahead. The work is done once. */
  async #once(refiner: Refiner, file: BuildFile, disk: Disk, hints: Hints): Promise<StepResult> {
    const key = [refiner.name, file.path, file.origin, ...(hints.preformatted ?? [])].join("\0");
    const { own, result } = remembered(this.#shared, key, () => {
      const own = new Disk(this.#disk);
      return { own, result: this.#remembered(refiner, file, own, hints) };
    });
    return result.finally(() => {
      if (!disk.confirms(own.observations) || own.isInDoubt) disk.doubt();
      if (own.hasRunTools) disk.noteToolRun();
    });
  }

  #remembered(refiner: Refiner, file: BuildFile, disk: Disk, hints: Hints): Promise<StepResult> {
    const { debug, cwd } = this.#settings;
    const { name, version } = refiner;
    const sources = this.#sources;
    const tools = remembered(this.#toolVersions, refiner, () => noteTools(this.#disk, refiner.tools ?? []));
    const key = (): CacheKey | undefined => {
      if (version === undefined) return undefined;
      return [
        "refine",
        name,
        version,
        tools,
        debug,
        cwd,
        sources.inputs,
        sources.imports.key,
        file.path,
        file.origin,
        hints,
        this.#fingerprintOf(file),
      ];
    };
    const helpers = {
      workers: this.#workers,
      tools: this.#tools,
      reader: this.#reader,
      whileWaiting: () => this.whileWaiting(),
    };
    const host = { sources, debug, cwd, ...helpers, ...hints };
    return this.#cache.remember(key, disk, (own) =>
      runRefiner(refiner, file, this.#bytesOf(file), { disk: own, ...host }),
    );
  }

  /** An input that has kept its signature need not be read again. */
  #fingerprintOf(file: BuildFile): string {
    const { content, origin } = file;
    const compute = (): Buffer => Buffer.from(fingerprint(this.#bytesOf(file)));
    const isSigned = content instanceof InputContent && content.isSettled;
    return String(
      isSigned ? this.#cache.rememberQuick(() => ["bytes", origin, content.signature], compute) : compute(),
    );
  }

  #bytesOf({ content, origin }: BuildFile): Buffer {
    if (content.size <= MAX_READ_BYTES) return content.bytes();
    // It fails, with the file's name.
    return createAsset(this.#sources.display(origin), { content, mode: 0 }).bytes();
  }
}

/** Small SVGs and pages come in thousands, and the workers need to see them all to share them out. */
function isShared({ name }: Refiner, { content }: BuildFile): boolean {
  return (name === "svg" && content.size < 64 * 1024) || (name === "html" && content.size < MIB);
}
