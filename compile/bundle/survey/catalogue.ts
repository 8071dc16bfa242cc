import { mapLimited } from "../../base/concurrency.js";
import type { Fact } from "../../base/facts.js";
import type { BuildFile, Place } from "../../base/file.js";
import { compiledPath, isMinified, isScript } from "../../base/file-kinds.js";
import { remembered } from "../../base/lists.js";
import { isInPackage } from "../../base/package-folder.js";
import { Tsconfigs } from "../../collect/tsconfig.js";
import { namesFiles, PathIndex } from "../../references/path-index.js";
import type { BundleNeeds } from "../needs.js";
import { isForBundler, mayStandAlone, type Shape, shapeOf } from "./script.js";

/** The scripts of a build, each read once. */
export class Catalogue {
  readonly tsconfigs: Tsconfigs;
  readonly #shapes = new Map<string, Shape>();
  /** By the paths that they will have, and by those that they are written at. */
  readonly #compiled = new PathIndex<Shape>();
  readonly #written = new PathIndex<Shape>();
  readonly #borrowed = new Map<string, Promise<Shape | undefined>>();
  readonly #build: BundleNeeds;

  constructor(build: BundleNeeds) {
    this.#build = build;
    this.tsconfigs = new Tsconfigs(build.disk);
  }

  get all(): Shape[] {
    return [...this.#shapes.values()];
  }

  get(path: string): Shape | undefined {
    return this.#shapes.get(path);
  }

  /** Reads many files at once, so that threads can share them out. */
  async add(files: readonly BuildFile[]): Promise<Shape[]> {
    const shapes = await mapLimited(files, 1000, (file) => shapeOf(file, this.#build));
    for (const shape of shapes) {
      this.#shapes.set(shape.file.path, shape);
      this.#compiled.add(compiledPath(shape.file.path), shape);
      this.#written.add(shape.file.path, shape);
    }
    return shapes;
  }

  /** The script at a place, which is brought into the build if `from` may do that. */
  async adopt(place: Place, from: Place): Promise<Shape | undefined> {
    const { sources, disk } = this.#build;
    const known = this.get(place.path);
    if (known || !isScript(place.path) || sources.refusal(place, [from.origin]) !== undefined) return known;
    const file = sources.adopt(place, disk);
    return isForBundler(file, this.#build) ? (await this.add([file]))[0] : undefined;
  }

  /**
   * The module that an import leads to. One of the project's own that the pack lacks, as in `_lib.js` or `../shared/`,
   * is read too, since it goes into the bundle. It becomes a file of the pack only if it may not work in a bundle.
   */
  async imported(place: Place, from: Place): Promise<Shape | undefined> {
    const known = this.get(place.path);
    const shape = known ?? (await remembered(this.#borrowed, place.path, () => this.#borrow(place)));
    if (known || shape?.file.origin !== place.origin) return known;
    if (shape.kind === "commonjs" || isMinified(place.path)) return undefined;
    if (shape.sealed || shape.kind === "umd")
      return mayStandAlone(place, this.#build) ? this.adopt(place, from) : undefined;
    return { ...shape, kind: "module" };
  }

  async #borrow(place: Place): Promise<Shape | undefined> {
    const { sources, disk } = this.#build;
    const real = sources.realPathOf(place.origin);
    const isOwn = isScript(place.path) && !isInPackage(real) && sources.placeOf(real).path === place.path;
    const file = isOwn && !sources.imports.objectionTo(real, disk) ? sources.open(place, disk) : undefined;
    return file && isForBundler(file, this.#build) ? shapeOf(file, this.#build) : undefined;
  }

  /** The scripts that a fact of the file at `from` may load. */
  loadedBy(fact: Fact, from: string): Shape[] {
    if (fact.kind !== "request") return this.#compiled.loadedBy(fact, from);
    return namesFiles(fact) ? this.#written.matching(fact.value) : [];
  }
}
