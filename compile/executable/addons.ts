import { existsSync, readdirSync, readFileSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { statIfAny } from "../../src/fs/disk-content.js";
import { pathInside, toSlashes } from "../../src/fs/inputs.js";
import { buildError } from "../base/diagnostics.js";
import { remembered } from "../base/lists.js";
import { packageFoldersFrom, packageHomeOf, parseManifest } from "../base/package-folder.js";
import { realPathOf } from "../base/real-path.js";
import type { NodeBinary } from "./node-binary.js";
import { nameOfSystem, systemOf } from "./system.js";

interface Manifest {
  os?: string[];
  cpu?: string[];
  libc?: string[];
  dependencies?: object;
  optionalDependencies?: object;
}

/** What only a compiler or a reader needs. */
const NOT_NEEDED =
  /\.(?:c|cc|cpp|h|hpp|o|a|obj|pdb|lib|mk|gypi?|map|d\.[cm]?ts)$|(?:^|\/)(?:obj\.target|obj|\.deps)\/|(?:^|\/)(?:readme|changelog|history)[^/]*\.md$/i;
const LIBRARY = /\.(?:so(?:\.\d+)*|dylib|dll)$/i;

/**
 * Gathers what an executable has to unpack to load native addons. A package that has one finds it in ways of its own,
 * so it is not bundled: it is carried whole, with the packages that it depends on, laid out as npm would.
 */
export class Addons {
  /** Each file's path in the folder that is unpacked, and its path here. */
  readonly files = new Map<string, string>();
  readonly #node: NodeBinary;
  readonly #cwd: string;
  readonly #listings = new Map<string, string[]>();
  /** The packages that are placed, by their paths in that folder. */
  readonly #placed = new Map<string, string>();
  readonly #roots = new Map<string, string>();

  constructor(node: NodeBinary, cwd: string) {
    this.#node = node;
    this.#cwd = cwd;
  }

  /** Where a file will be unpacked, if it is an addon or a part of a package that has one. */
  carry(path: string): string | undefined {
    const home = packageHomeOf(path);
    if (home === undefined) return path.endsWith(".node") ? this.#carryLoose(path) : undefined;
    const addons = [home, ...this.#builds(home)].flatMap((folder) => this.#addonsIn(folder));
    if (addons.length === 0) return undefined;
    this.#refuseForeign(addons);
    const place = remembered(this.#roots, home, () =>
      this.#place(home, toSlashes(home).split("/node_modules/").at(-1) as string, `p${this.#roots.size}`),
    );
    return `${place}/${pathInside(home, path)}`;
  }

  #carryLoose(path: string): string {
    this.#refuseForeign([path]);
    const folder = remembered(this.#roots, dirname(path), () => `p${this.#roots.size}`);
    for (const name of readdirSync(dirname(path)))
      if (name === basename(path) || LIBRARY.test(name)) this.files.set(`${folder}/${name}`, join(dirname(path), name));
    return `${folder}/${basename(path)}`;
  }

  /** A package goes at the top, unless another version is in the way: then under `dependent`. */
  #place(home: string, name: string, dependent: string): string {
    const parts = dependent.split("/node_modules/");
    const visible = parts.map(
      (_, index) => `${parts.slice(0, parts.length - index).join("/node_modules/")}/node_modules/${name}`,
    );
    const nearest = [...visible, `node_modules/${name}`].find((place) => this.#placed.has(place));
    if (nearest && this.#placed.get(nearest) === home) return nearest;

    const place = nearest ? `${dependent}/node_modules/${name}` : `node_modules/${name}`;
    this.#placed.set(place, home);
    for (const path of this.#listing(home)) {
      const isForeign = path.endsWith(".node") && !this.#fits(join(home, path));
      if (!isForeign && !NOT_NEEDED.test(path)) this.files.set(`${place}/${path}`, join(home, path));
    }
    const { dependencies, optionalDependencies } = manifestOf(home);
    for (const other of Object.keys({ ...dependencies, ...optionalDependencies })) {
      const found = installedFor(home, other);
      if (found && this.#isWanted(manifestOf(found))) this.#place(found, other, place);
    }
    return place;
  }

  /** The packages that hold a package's addon, one for each system. */
  #builds(home: string): string[] {
    const found = Object.keys(manifestOf(home).optionalDependencies ?? {}).flatMap(
      (name) => installedFor(home, name) ?? [],
    );
    return found.filter((folder) => manifestOf(folder).cpu !== undefined);
  }

  #isWanted({ os, cpu, libc }: Manifest): boolean {
    const { system, isMusl } = this.#node;
    const allows = (list: string[] | undefined, value: string): boolean =>
      !list || list.includes(value) || list.every((each) => each.startsWith("!") && each !== `!${value}`);
    return (
      allows(os, system.platform) &&
      system.archs.some((arch) => allows(cpu, arch)) &&
      allows(libc, isMusl ? "musl" : "glibc")
    );
  }

  #fits(addon: string): boolean {
    const [own, wanted] = [systemOf(readFileSync(addon)), this.#node.system];
    return own?.platform === wanted.platform && own.archs.some((arch) => wanted.archs.includes(arch));
  }

  #refuseForeign(addons: readonly string[]): void {
    if (addons.some((addon) => this.#fits(addon))) return;
    const [addon] = addons as [string];
    const [own, wanted] = [systemOf(readFileSync(addon)), this.#node.system];
    const cause = `this native addon is for ${own ? nameOfSystem(own) : "no known system"}, and the executable for ${nameOfSystem(wanted)}`;
    throw buildError({
      file: relative(this.#cwd, addon),
      message: `${cause}. Install the build for that system, as with npm install --os=${wanted.platform} --cpu=${wanted.archs[0]}.`,
    });
  }

  #addonsIn(home: string): string[] {
    return this.#listing(home)
      .filter((path) => path.endsWith(".node") && !NOT_NEEDED.test(path))
      .map((path) => join(home, path));
  }

  #listing(home: string): string[] {
    const below = (inner: string): string[] =>
      readdirSync(join(home, inner), { withFileTypes: true }).flatMap((entry) => {
        if (entry.isDirectory()) return entry.name === "node_modules" ? [] : below(`${inner}${entry.name}/`);
        return entry.isFile() || statIfAny(join(home, inner, entry.name))?.isFile() ? inner + entry.name : [];
      });
    return remembered(this.#listings, home, () => below("").sort());
  }
}

function manifestOf(home: string): Manifest {
  const path = join(home, "package.json");
  return existsSync(path) ? parseManifest(readFileSync(path, "utf8")) : {};
}

function installedFor(home: string, name: string): string | undefined {
  const found = packageFoldersFrom(home)
    .map((folder) => join(folder, name))
    .find((folder) => existsSync(join(folder, "package.json")));
  return found && realPathOf(found);
}
