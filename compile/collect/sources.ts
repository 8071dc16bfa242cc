import { type Stats, statSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { ZassetsError } from "../../src/errors.js";
import { bufferContent } from "../../src/fs/content.js";
import { type Input, pathInside, toSlashes } from "../../src/fs/inputs.js";
import { type Exclusion, excludesAnyPart, exclusionOf } from "../../src/fs/selection.js";
import {
  escapesRoot,
  findAnySpelling,
  folderOf,
  folderPrefix,
  joinPath,
  normalizePath,
  SOURCE_EXTENSIONS,
} from "../../src/paths.js";
import { compare } from "../base/compare.js";
import type { Disk } from "../base/disk.js";
import type { BuildFile, Exchange, Place } from "../base/file.js";
import { remembered } from "../base/lists.js";
import { realPathOf } from "../base/real-path.js";
import type { Settings } from "../options/settings.js";
import { entryTest } from "./entries.js";
import { ImportEdge } from "./import-edge.js";
import { allowance, InputContent } from "./input-content.js";
import { packageFilesNamed, packagePathOf } from "./package-files.js";
import { Project } from "./project.js";

/** The input files of a build, and the rules by which a reference finds one or brings in another. */
export class Sources {
  readonly inputs: readonly Input[];
  /** The folders on disk in which a new file would be an input. */
  readonly folders = new Set<string>();
  /** What was passed over with a warning. */
  readonly skipped: string[] = [];
  /** What the default for `--ignore` has left out for its `_`. */
  readonly underscored: string[] = [];
  /** The real paths that would have been inputs, were they not outputs. */
  readonly displaced: string[] = [];
  readonly project: Project;
  readonly imports: ImportEdge;
  /** Whether `--verbatim` names a file. */
  readonly isVerbatim: (place: Place) => boolean;
  readonly #excludes: Exclusion;
  readonly #excludesByName: Exclusion;
  readonly #settings: Settings;
  readonly #outputs: Set<string>;
  readonly #virtualRoot: string | undefined;
  readonly #collected = new Map<string, BuildFile>();
  readonly #adopted = new Map<string, BuildFile>();
  readonly #allowance = allowance();
  readonly #realPaths = new Map<string, string>();
  readonly #collectedReal = new Set<string>();
  #sorted: BuildFile[] | undefined;
  #byOrigin: Map<string, BuildFile> | undefined;
  #realInputs: Input[] | undefined;

  constructor(inputs: readonly Input[], settings: Settings, outputs: readonly string[], virtualRoot?: string) {
    this.inputs = inputs;
    this.#settings = settings;
    this.#outputs = new Set(outputs.map(realPathOf));
    this.#virtualRoot = virtualRoot;
    this.project = new Project(inputs, settings.cwd, settings.include);
    this.imports = new ImportEdge({
      project: this.project,
      named: [...inputs.map(({ origin }) => origin), ...settings.include],
      dotfiles: settings.dotfiles,
      isCollected: (real) => this.#collectedReal.has(real) || this.collectedAt(real) !== undefined,
      display: (origin) => this.display(origin),
    });
    this.isVerbatim = entryTest(settings.verbatim, settings.root, this);
    this.#excludes = exclusionOf(settings);
    this.#excludesByName = exclusionOf({ ...settings, dotfiles: true });
  }

  /** Whether the inputs are a file system, not paths on disk. */
  get isVirtual(): boolean {
    return this.#virtualRoot !== undefined;
  }

  get size(): number {
    return this.#collected.size;
  }

  /** The files of the inputs, in order of path. */
  get collected(): readonly BuildFile[] {
    this.#sorted ??= [...this.#collected.values()].sort((a, b) => compare(a.path, b.path));
    return this.#sorted;
  }

  /** The files that references have brought in. */
  get adopted(): BuildFile[] {
    return [...this.#adopted.values()];
  }

  /** Whether the inputs have a file at a pack path. */
  has(path: string): boolean {
    return this.#collected.has(path);
  }

  /** The place of the file that has a pack path, or would have it. */
  placeAt(path: string): Place {
    return this.#collected.get(path) ?? this.#adopted.get(path) ?? { path, origin: this.originsOf(path)[0] ?? path };
  }

  /** Whether a reference has brought in the file at a pack path. */
  isAdopted(path: string): boolean {
    return this.#adopted.has(path);
  }

  /** Whether the inputs have a file at a pack path, or a reference has brought one in. */
  isPacked(path: string): boolean {
    return this.has(path) || this.isAdopted(path);
  }

  /** Whether a file on disk lies in an input. */
  isInInput(origin: string): boolean {
    return this.#insideInput(origin) !== undefined || this.collectedAt(origin) !== undefined;
  }

  add(file: BuildFile): void {
    const rival = this.#collected.get(file.path);
    if (rival && rival.origin !== file.origin) throw this.conflict(file.path, rival, file);
    this.#collected.set(file.path, file);
  }

  /** Takes files out of the inputs, and puts others in. */
  exchange({ before, after }: Exchange): void {
    for (const { path } of before) this.#collected.delete(path);
    for (const file of after) this.add(file);
    this.#sorted = undefined;
    this.#byOrigin = undefined;
  }

  addFromDisk(path: string, origin: string, real: string, stats: Stats): void {
    this.#realPaths.set(origin, real);
    if (real !== origin) this.#collectedReal.add(real);
    this.add(this.#fromDisk({ path, origin }, stats));
  }

  /** The error for two files that want one path. */
  conflict(path: string, first: Place, second: Place): Error {
    const both = `${this.display(first.origin)} and ${this.display(second.origin)}`;
    const remedy = "Rename one, leave one out with --ignore, or give an input an alias, as in source:/alias.";
    return new ZassetsError("ERR_CONFLICT", `${both} both claim the path ${path} in the pack. ${remedy}`);
  }

  /** The real paths of the outputs and the cache. */
  get outputs(): string[] {
    return [...this.#outputs];
  }

  /** Whether a real path is an output or the cache. */
  isOutput(real: string): boolean {
    return this.#outputs.has(real);
  }

  /** Whether a real path is the folder of `--views`, or in it. */
  isView(real: string): boolean {
    const { views } = this.#settings;
    return views !== undefined && pathInside(this.realPathOf(views.folder), real) !== undefined;
  }

  /** A file's path without links, which is what esbuild calls it. */
  realPathOf(origin: string): string {
    return remembered(this.#realPaths, origin, () => realPathOf(origin));
  }

  /** What messages call a file on disk. */
  display(origin: string): string {
    const virtual = this.#virtualRoot && pathInside(this.#virtualRoot, origin);
    const { cwd } = this.#settings;
    const way = pathInside(cwd, origin) ?? toSlashes(relative(cwd, origin));
    return virtual ?? (way.startsWith("../../") ? origin : way || ".");
  }

  /** The collected file at a place on disk. */
  collectedAt(origin: string): BuildFile | undefined {
    this.#byOrigin ??= new Map(this.collected.toReversed().map((file) => [file.origin, file]));
    const found = this.#byOrigin.get(origin);
    if (found) return found;
    // esbuild and Sass report real paths, and an input may be reached through a link.
    const inside = this.#insideInput(origin);
    return inside && this.#byOrigin.get(join(inside.input.origin, inside.inner));
  }

  /** Where on disk the inputs would have a pack path. */
  originsOf(path: string): string[] {
    const known = this.#collected.get(path)?.origin;
    const possible = this.inputs.flatMap(({ isFolder, target, origin }) => {
      const prefix = folderPrefix(target);
      return isFolder && !escapesRoot(path) && `${path}/`.startsWith(prefix)
        ? join(origin, path.slice(prefix.length))
        : [];
    });
    return known ? [known, ...possible] : possible;
  }

  /**
   * Finds what a decoded URL path in `from` refers to: in the pack's layout, as a browser would, and then on disk.
   * A file that a tool wrote has references that are right on disk, so there `diskFirst` is set.
   */
  locate(from: Place, url: string, disk: Disk, diskFirst = false): Place | undefined {
    const paths = url.startsWith("/")
      ? [normalizePath(url), joinPath(this.#settings.root, url)]
      : [joinPath(folderOf(from.path), url).replace(/^(?:\.\.\/)+/, "")];
    const inPack = (): Place | undefined =>
      first(paths, (path) => this.#anyName(path, (name) => this.#collected.get(name))) ??
      first(
        paths.flatMap((path) => this.originsOf(path)),
        onDisk,
      );
    const onDisk = (origin: string): Place | undefined =>
      this.#anyName(origin, (name) => (disk.kind(name) === "file" ? this.placeOf(name) : undefined));
    const beside = (): Place | undefined =>
      url.startsWith("/") ? undefined : onDisk(resolve(dirname(from.origin), url));
    const inPackages = (): Place | undefined => first(packageFilesNamed(url, dirname(from.origin), disk), onDisk);
    return (diskFirst ? (beside() ?? inPack()) : (inPack() ?? beside())) ?? inPackages();
  }

  /** The path that a file on disk has, or would get, in the pack. It does not depend on where the project lies. */
  placeOf(origin: string): Place {
    const known = this.collectedAt(origin);
    if (known) return known;
    const inside = this.#insideInput(origin);
    if (inside && !inside.inner.includes("node_modules/."))
      return { path: joinPath(inside.input.target, inside.inner), origin };
    const inPackage = packagePathOf(origin);
    const fromInput = toSlashes(relative(this.inputs[0]?.origin ?? "", origin)).replace(/^(?:\.\.\/|[a-z]:\/)+/i, "");
    return { path: joinPath(this.#settings.root, inPackage ?? `_external/${fromInput}`), origin };
  }

  /** Why a file that is referred to may not be packed; undefined where it may. */
  refusal(place: Place, referrer: readonly string[]): string | undefined {
    if (this.#collected.get(place.path)?.origin === place.origin) return undefined;
    const real = this.realPathOf(place.origin);
    if ([...this.#outputs].some((output) => pathInside(output, real) !== undefined))
      return "it is an output of this build";
    if (this.isView(real)) return "it lies among the templates, which are private";
    const inside = this.#insideInput(place.origin);

    const spellings = inside ? [inside.inner, joinPath(inside.input.typed, inside.inner)] : [];

    if (
      excludesAnyPart(this.#excludes, place.path.slice(folderPrefix(inside?.input.target ?? "").length)) ||
      [place.path, ...spellings].some((path) => excludesAnyPart(this.#excludesByName, path))
    ) {
      return "it is a dot-name, or is left out by --ignore or --omit";
    }
    if (inside || this.project.reaches(place.origin, referrer)) return undefined;
    return "it lies outside the project. Name it as an input to pack it";
  }

  /** Whether a file lies in an input, and may not be packed all the same. */
  isExcluded(place: Place): boolean {
    return this.#insideInput(place.origin) !== undefined && this.refusal(place, [place.origin]) !== undefined;
  }

  /** The file at a place, which is added to the build if it is not in it. */
  adopt(place: Place, disk: Disk): BuildFile {
    const known = this.#collected.get(place.path) ?? this.#adopted.get(place.path);
    if (known?.origin === place.origin) return known;
    const file = this.open(place, disk);
    // The same package may be reached by two ways, or be installed twice.
    if (known && !known.content.bytes().equals(file.content.bytes())) throw this.conflict(place.path, known, place);
    if (!known) this.#adopted.set(place.path, file);
    return known ?? file;
  }

  /** The file at a place, without adding it to the build. */
  open({ path, origin }: Place, disk: Disk): BuildFile {
    if (disk.isVirtual(origin)) {
      return { path, origin, content: bufferContent(disk.read(origin) as Buffer), executable: false, mtime: undefined };
    }
    const file = this.#fromDisk({ path, origin }, statSync(origin));
    disk.noteRead(origin, Number.POSITIVE_INFINITY);
    return file;
  }

  #fromDisk(place: Place, stats: Stats): BuildFile {
    const content = new InputContent(place.origin, stats, this.#allowance);
    const mtime = this.#settings.mtime === "keep" ? stats.mtime : undefined;
    return { path: place.path, origin: place.origin, content, executable: (stats.mode & 0o100) !== 0, mtime };
  }

  /** Tries a name as it is, and then the names of the sources that would be compiled to it. */
  #anyName(name: string, find: (name: string) => Place | undefined): Place | undefined {
    const extension = /\.[a-z]+$/.exec(name)?.[0] ?? "";
    const stem = name.slice(0, name.length - extension.length);
    const others = this.#settings.refine ? (SOURCE_EXTENSIONS[extension] ?? []) : [];
    return first([name, ...others.map((other) => stem + other)], (candidate) => findAnySpelling(candidate, find));
  }

  #insideInput(origin: string): { input: Input; inner: string } | undefined {
    this.#realInputs ??= this.inputs.map((input) => ({ ...input, origin: realPathOf(input.origin) }));
    for (const [index, input] of this.inputs.entries()) {
      const inner = pathInside(input.origin, origin) ?? pathInside((this.#realInputs[index] as Input).origin, origin);
      if (inner !== undefined) return { input, inner };
    }
    return undefined;
  }
}

function first<T, R>(items: readonly T[], find: (item: T) => R | undefined): R | undefined {
  for (const item of items) {
    const found = find(item);
    if (found !== undefined) return found;
  }
  return undefined;
}
