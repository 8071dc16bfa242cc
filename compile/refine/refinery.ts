import { dirname, isAbsolute, resolve } from "node:path";
import { isOurError, messageOf, ZassetsError } from "../../src/errors.js";
import { createAsset } from "../../src/fs/asset.js";
import { bufferContent } from "../../src/fs/content.js";
import { asBuffer } from "../../src/io/byte-source.js";
import { HIDDEN_FOLDER } from "../../src/pack/layout.js";
import { encodePath, escapesRoot, folderOf, joinPath, normalizePath, relativePath } from "../../src/paths.js";
import { gate } from "../base/concurrency.js";
import { buildError, type Resize, type Warning } from "../base/diagnostics.js";
import { type Disk, fingerprint } from "../base/disk.js";
import type { BuildFile } from "../base/file.js";
import { isMinified, isOtherFormat, isPage, isPlainScript, isSass, isScript } from "../base/file-kinds.js";
import { noteTools } from "../base/version.js";
import type { Cache } from "../cache/cache.js";
import { InputContent } from "../collect/input-content.js";
import type { Sources } from "../collect/sources.js";
import type { Refiner } from "../options/refiner.js";
import type { RefineSettings } from "../options/settings.js";
import type { Hints, OwnContext } from "./build-context.js";
import { cssRefiner } from "./refiners/css.js";
import { htmlRefiner } from "./refiners/html.js";
import { imageRefiner } from "./refiners/image.js";
import { sassRefiner } from "./refiners/sass.js";
import { scriptRefiner } from "./refiners/script.js";
import { svgRefiner } from "./refiners/svg.js";
import { sizeMatters } from "./sized-images.js";
import { Workers } from "./svg/workers.js";

/** What refining one file gave. */
export interface Refined {
  /** The file, and its source map if it has one. */
  readonly files: readonly [BuildFile, ...BuildFile[]];
  readonly warnings: readonly Warning[];
  readonly resize?: Resize | undefined;
}

/** The part of that which is cached. */
interface Outcome {
  bytes?: Buffer;
  map?: string;
  warnings: Warning[];
  resize?: Resize;
  read: string[];
}

/** The default refiners, in order. */
function defaultRefiners({ target, sourcemap, include, imageBox, imageQuality }: RefineSettings): Refiner[] {
  const code = { target, sourcemap };
  const imageSize = imageBox ? `${imageBox.width}x${imageBox.height}` : "none";
  return [
    scriptRefiner(code),
    sassRefiner({ ...code, include }),
    cssRefiner(code),
    htmlRefiner(code),
    svgRefiner(),
    imageRefiner({ imageSize, imageQuality }),
  ];
}

/** Chooses the refiner for a file, and runs it through the cache. */
export class Refinery {
  readonly #settings: RefineSettings;
  readonly #sources: Sources;
  readonly #cache: Cache;
  readonly #defaults: Refiner[];
  readonly #workers: Workers;
  readonly #heavyWork: ReturnType<typeof gate>;
  readonly #toolVersions = new Map<Refiner, string>();
  readonly #disk: Disk;
  readonly #sizeMatters: (path: string) => boolean;

  /** Called when a refiner has handed its work to another process. */
  whileWaiting = (): void => {};

  constructor(settings: RefineSettings, sources: Sources, cache: Cache, disk: Disk) {
    this.#settings = settings;
    this.#sources = sources;
    this.#cache = cache;
    this.#disk = disk;
    this.#sizeMatters = sizeMatters(sources.collected);
    this.#defaults = settings.refine ? defaultRefiners(settings) : [];
    this.#workers = new Workers(settings.jobs);
    this.#heavyWork = gate(settings.jobs * 2);
  }

  /** The user's own refiner for a path. */
  usersRefinerFor(path: string): Refiner | undefined {
    return this.#settings.refiners.find((refiner) => refiner.matches(path));
  }

  /** Whether a file is a page for the default refiner, which has to wait for the stylesheets. */
  isRefinedLast(path: string): boolean {
    return this.#settings.refine && isPage(path) && !this.usersRefinerFor(path);
  }

  /** The path that a file has once it is refined. */
  outputPathOf(path: string): string {
    const refiner = this.#refinerFor(path);
    const renamed = refiner?.rename?.(path) ?? path;
    if (renamed === path) return path;
    const tidy = typeof renamed === "string" ? normalizePath(renamed) : "";
    if (tidy !== "" && !escapesRoot(tidy) && !tidy.startsWith(HIDDEN_FOLDER)) return tidy;
    throw buildError({
      file: path,
      message: `the refiner "${refiner?.name}" renamed it to ${JSON.stringify(renamed)}. Return a path inside the pack, and outside ${HIDDEN_FOLDER}.`,
    });
  }

  /** Refines a file. One that no refiner matches comes back as it is. */
  async refine(file: BuildFile, disk: Disk, preformatted: readonly string[] = []): Promise<Refined> {
    const refiner = this.#refinerFor(file.path);
    if (!refiner || isOtherFormat(file)) return { files: [file], warnings: [] };
    const hints =
      refiner.name === "image"
        ? { keepsSize: this.#sizeMatters(file.path) }
        : isPage(file.path)
          ? { preformatted }
          : {};
    const work = (): Promise<Outcome> => this.#remembered(refiner, file, disk, hints);
    // Small SVGs come in thousands, and the workers need to see them all to share them out.
    const outcome = await (refiner.name === "svg" && file.content.size < 64 * 1024 ? work() : this.#heavyWork(work));
    const { bytes, map, warnings, resize, read } = outcome;
    const path = this.outputPathOf(file.path);
    if (!bytes && path === file.path) return { files: [file], warnings };
    const result = {
      ...file,
      path,
      content: bytes ? bufferContent(bytes) : file.content,
      source: file,
      madeFrom: [file.origin, ...read],
    };
    const mapFile =
      map === undefined
        ? []
        : [
            {
              ...result,
              path: `${path}.map`,
              source: undefined,
              content: bufferContent(Buffer.from(map)),
              executable: false,
            },
          ];
    return { files: [result, ...mapFile], warnings, resize };
  }

  close(): Promise<void> {
    return this.#workers.close();
  }

  #refinerFor(path: string): Refiner | undefined {
    const needsCompiling = isSass(path) || (isScript(path) && !isPlainScript(path));
    return (
      this.usersRefinerFor(path) ??
      (isMinified(path) && !needsCompiling ? undefined : this.#defaults.find((refiner) => refiner.matches(path)))
    );
  }

  #remembered(refiner: Refiner, file: BuildFile, disk: Disk, hints: Hints): Promise<Outcome> {
    const { debug, cwd } = this.#settings;
    const tools = this.#toolsOf(refiner);
    const key = (): unknown[] | undefined =>
      refiner.version === undefined
        ? undefined
        : [
            "refine",
            refiner.name,
            refiner.version,
            tools,
            debug,
            cwd,
            this.#sources.inputs,
            file.path,
            file.origin,
            hints,
            this.#fingerprintOf(file),
          ];
    return this.#cache.remember(key, disk, (own) => this.#run(refiner, file, own, hints));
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
    return createAsset(this.#sources.display(origin), { content, mode: 0 }).bytes();
  }

  #toolsOf(refiner: Refiner): string {
    const known = this.#toolVersions.get(refiner) ?? noteTools(this.#disk, refiner.tools ?? []);
    this.#toolVersions.set(refiner, known);
    return known;
  }

  async #run(refiner: Refiner, file: BuildFile, disk: Disk, hints: Hints): Promise<Outcome> {
    const bytes = this.#bytesOf(file);
    const outcome: Outcome = { warnings: [], read: [] };
    const display = (origin: string): string => this.#sources.display(origin);
    const context: OwnContext = {
      debug: this.#settings.debug,
      read: (path) => this.#read(path, file, disk),
      warn: (message, { line, column } = {}) =>
        outcome.warnings.push({ file: display(file.origin), line, column, message: String(message) }),
      build: {
        origin: file.origin,
        disk,
        workers: this.#workers,
        ...hints,
        display,
        sourceName: (origin) => encodePath(relativePath(file.path, this.#sources.placeOf(origin).path)),
        warnOf: (origin, message, position) => outcome.warnings.push({ file: display(origin), ...position, message }),
        whileWaiting: () => this.whileWaiting(),
        setSourceMap: (map) => {
          outcome.map = map;
        },
        resized: (from, to) => {
          outcome.resize = { path: file.path, from, to };
        },
      },
    };
    try {
      const result = await refiner.refine({ path: file.path, bytes: Buffer.from(bytes) }, context);
      if (!(result instanceof Uint8Array))
        throw new Error(`it returned ${typeof result}, not bytes. Return a Buffer or Uint8Array.`);
      if (!bytes.equals(result)) outcome.bytes = Buffer.from(asBuffer(result));
    } catch (error) {
      if (isOurError(error) && error.code !== "ENOENT") throw error;
      const message = `${display(file.origin)}: the refiner "${refiner.name}" failed: ${messageOf(error)}`;
      throw new ZassetsError("ERR_BUILD", message, { cause: error });
    }
    outcome.read = disk.filesRead;
    return outcome;
  }

  #read(path: string, from: BuildFile, disk: Disk): Buffer {
    const beside = [
      ...this.#sources.originsOf(joinPath(folderOf(from.path), path)),
      resolve(dirname(from.origin), path),
    ];
    const fromRoot = /^\.\.?\//.test(path) ? [] : this.#sources.originsOf(normalizePath(path));
    for (const origin of [
      ...fromRoot,
      ...(isAbsolute(path) ? [path] : beside),
      ...this.#sources.originsOf(normalizePath(path)),
    ]) {
      const bytes = disk.read(origin);
      if (bytes) return bytes;
    }
    throw new ZassetsError(
      "ENOENT",
      `${path}: no such file. Give a path from the pack's root, or one that begins with "./".`,
    );
  }
}
