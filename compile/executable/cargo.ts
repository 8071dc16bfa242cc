import { readdirSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { ZassetsError } from "../../src/errors.js";
import { statIfAny } from "../../src/fs/disk-content.js";
import { pathInside, toSlashes } from "../../src/fs/inputs.js";
import { remembered } from "../base/lists.js";
import {
  foldersUpFrom,
  installedNameOf,
  nearestPackageFolder,
  packageHomeOf,
  packageNameOf,
} from "../base/package-folder.js";
import { realPathOf } from "../base/real-path.js";
import { addonsAmong, BUILD_LITTER, fits, isForSystem, LIBRARY, refuseForeign } from "./addons.js";
import type { NodeBinary } from "./node-binary.js";
import { OwnFiles } from "./own-files.js";
import { filesUnder, installedFor, manifestOf, PackageLayout } from "./package-layout.js";

/** Why a package that may read any of its files is carried. */
export const USES_FILES = "it uses files beside itself";

/** What only a reader or a type checker needs. */
const FOR_READERS = /\.(?:map|d\.[cm]?ts)$|(?:^|\/)(?:readme|changelog|history)[^/]*\.md$/i;

/** Of zassets itself, a running program needs no compiler. */
const RUNTIME = /^(?:package\.json|dist\/(?:index|runtime|wio)\.js)$/;

/** Decides what an executable carries as real files, and where each of them will be. */
export class Cargo {
  readonly own: OwnFiles;
  /** Where the executable will be. */
  readonly target: string;
  /** The packages that have to be carried, by their folders. Those that they need are carried too. */
  readonly #reasons = new Map<string, string>();
  readonly #listings = new Map<string, string[]>();
  /** What packages were seen to import, which they may not have declared. */
  readonly #seen = new Map<string, Map<string, string>>();
  readonly #node: NodeBinary;
  readonly #cwd: string;
  readonly #project: string;
  readonly #external: readonly string[];
  #takesEveryDependency: string | undefined;
  #layout: PackageLayout | undefined;
  #laidOut = "";

  constructor(node: NodeBinary, cwd: string, entry: string, target: string, external: readonly string[]) {
    this.#node = node;
    this.#cwd = realPathOf(cwd);
    this.#project = nearestPackageFolder(dirname(entry)) ?? this.#cwd;
    this.#external = external;
    this.target = realPathOf(target);
    this.own = new OwnFiles(this.#cwd, [this.target], {
      byName: (specifier, from, why) => this.#addByName(packageNameOf(specifier), from, why),
      everyDependency: (why) => this.addEveryDependency(why),
    });
  }

  /** Takes `--carry`. */
  async addNamed(name: string): Promise<void> {
    const path = realPathOf(resolve(this.#cwd, name));
    const isPackage =
      !/^[./]/.test(name) && !statIfAny(path) && this.#addByName(name, this.#project, "--carry names it");
    if (isPackage) return;
    if (!statIfAny(path))
      throw new ZassetsError("ENOENT", `${name}: no such file, folder or package, for --carry. Check the name.`);
    await this.own.add(path, "--carry names it", true);
  }

  addPackage(home: string, why: string): void {
    if (!this.#reasons.has(home) || why === USES_FILES) this.#reasons.set(home, why);
  }

  /** Lets code that computes a name find any of the project's own dependencies. */
  addEveryDependency(why: string): void {
    this.#takesEveryDependency ??= why;
  }

  /** Notes that a module imports a file, and carries what has a native addon. */
  async noteImport(importer: string, specifier: string, file: string): Promise<void> {
    const [from, home] = [packageHomeOf(importer), packageHomeOf(file)];
    if (from && home && from !== home)
      remembered(this.#seen, from, () => new Map()).set(packageNameOf(specifier), home);
    if (home && this.#addonsOf(home).length > 0) this.addPackage(home, "it has a native addon");
    if (home || !file.endsWith(".node")) return;
    refuseForeign([file], this.#node, this.#cwd);
    for (const name of readdirSync(dirname(file)).filter((each) => each === basename(file) || LIBRARY.test(each)))
      await this.own.add(join(dirname(file), name), "it is a native addon, or lies beside one", true);
  }

  isExternal(specifier: string): boolean {
    return this.#external.includes(packageNameOf(specifier));
  }

  /** Gives all that has been added its place. Tells whether that has changed since the last call. */
  layOut(): boolean {
    const state = [
      this.#reasons.size,
      this.own.wanted.size,
      this.#takesEveryDependency,
      ...[...this.#seen].filter(([home]) => this.#layout?.placeOf(home)).map(([, names]) => names.size),
    ].join();
    const isFirst = this.#layout === undefined;
    if (state === this.#laidOut) return false;
    this.#laidOut = state;
    const { dependencies, optionalDependencies } = manifestOf(this.#project);
    const declared = this.#installed(this.#project, Object.keys({ ...dependencies, ...optionalDependencies }));
    const direct = [...declared].filter(
      ([name, home]) => (this.#takesEveryDependency && name !== "zassets") || this.#reasons.has(home),
    );
    const others = [...this.#reasons.keys()].sort().map((home) => [nameOfHome(home), home] as const);
    this.#layout = new PackageLayout([...direct, ...others], (home) => this.#needsOf(home));
    return !isFirst;
  }

  get isEmpty(): boolean {
    return !this.#layout?.homes.size && this.own.wanted.size === 0 && this.#takesEveryDependency === undefined;
  }

  /** The names by which the program can ask for carried packages. */
  get names(): string[] {
    const places = [...(this.#layout?.homes.keys() ?? [])];
    const top = places.flatMap((place) => /^node_modules\/((?:@[^/]+\/)?[^/]+)$/.exec(place)?.[1] ?? []);
    return top.sort();
  }

  /** Where a file of a carried package, or an addon, will be; undefined for one that is bundled. */
  placeOf(file: string): string | undefined {
    const home = packageHomeOf(file) ?? nearestPackageFolder(dirname(file));
    const place = home && this.#layout?.placeOf(home);
    if (place && manifestOf(home).name !== "zassets") return `${place}/${pathInside(home, file)}`;
    return file.endsWith(".node") && this.own.files.has(file) ? this.ownPlaceOf(file) : undefined;
  }

  /** Where a file or folder of the program's own will be. */
  ownPlaceOf(path: string): string {
    const all = [...this.own.wanted.keys(), ...this.own.files];
    const base = [...foldersUpFrom(this.#cwd)].find((folder) =>
      all.every((each) => pathInside(folder, each) !== undefined),
    );
    return `app/${pathInside(base ?? this.#cwd, path)}`.replace(/\/$/, "");
  }

  /** Each carried file's path in the folder that is unpacked, and its path here. */
  files(): Map<string, string> {
    const base = this.ownPlaceOf(this.#cwd);
    const files = new Map([...this.own.files].map((file) => [toSlashes(join(base, relative(this.#cwd, file))), file]));
    for (const [place, home] of this.#layout?.homes ?? []) {
      const addons = this.#addonsOf(home);
      refuseForeign(addons, this.#node, this.#cwd);
      const isRuntime = manifestOf(home).name === "zassets";
      for (const path of this.#listing(home)) {
        const isLitter =
          addons.length > 0 &&
          (BUILD_LITTER.test(path) || (path.endsWith(".node") && !fits(join(home, path), this.#node)));
        const isUnread = isRuntime
          ? !RUNTIME.test(path)
          : FOR_READERS.test(path) && this.#reasons.get(home) !== USES_FILES;
        if (!isLitter && !isUnread) files.set(`${place}/${path}`, join(home, path));
      }
    }
    return files;
  }

  /** What is carried for a reason of its own, and how many packages come along. */
  describe(): { name: string; why: string }[] {
    const display = (path: string): string => toSlashes(relative(this.#cwd, path)) || ".";
    const others = new Set([...(this.#layout?.homes.values() ?? [])].filter((home) => !this.#reasons.has(home))).size;
    const why = this.#takesEveryDependency
      ? `those need them, or the project does and ${this.#takesEveryDependency}`
      : "those need them";
    return [
      ...[...this.own.wanted].map(([path, reason]) => ({ name: display(path), why: reason })),
      ...[...this.#reasons]
        .map(([home, reason]) => ({ name: nameOfHome(home), why: reason }))
        .sort((a, b) => (a.name < b.name ? -1 : 1)),
      ...(others > 0 ? [{ name: `${others} more ${others === 1 ? "package" : "packages"}`, why }] : []),
    ];
  }

  #addByName(name: string, from: string, why: string): boolean {
    const home = /^[./]|:/.test(name) ? undefined : this.#installed(from, [name]).get(name);
    if (home) this.addPackage(home, why);
    return home !== undefined;
  }

  #installed(from: string, names: readonly string[]): Map<string, string> {
    const found = names
      .filter((name) => !this.isExternal(name))
      .map((name) => [name, installedFor(from, name)] as const);
    return new Map(
      found.flatMap(([name, home]) => (home && isForSystem(manifestOf(home), this.#node) ? [[name, home]] : [])),
    );
  }

  #needsOf(home: string): Map<string, string> {
    const { name, dependencies, optionalDependencies, peerDependencies } = manifestOf(home);
    if (name === "zassets") return new Map();
    const declared = Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies });
    return new Map([...this.#installed(home, declared), ...(this.#seen.get(home) ?? [])]);
  }

  /** A package's addons, with those in the packages that hold its build for each system. */
  #addonsOf(home: string): string[] {
    return remembered(this.#listings, `addons of ${home}`, () => {
      const { name, optionalDependencies = {} } = manifestOf(home);
      const optional =
        name === "zassets" ? [] : Object.keys(optionalDependencies).flatMap((each) => installedFor(home, each) ?? []);
      const builds = optional.filter((folder) => manifestOf(folder).cpu !== undefined);
      return [home, ...builds].flatMap((folder) => addonsAmong(folder, this.#listing(folder)));
    });
  }

  #listing(home: string): string[] {
    return remembered(this.#listings, home, () => filesUnder(home));
  }
}

/** The name that a package is installed under. */
export function nameOfHome(home: string): string {
  return installedNameOf(home) ?? manifestOf(home).name ?? basename(home);
}
