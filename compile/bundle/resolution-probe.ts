import { basename, dirname, join, resolve } from "node:path";
import { parse } from "jsonc-parser";
import { decodeText } from "../../src/text/encoding.js";
import type { Disk } from "../base/disk.js";
import { foldersUpFrom, isInPackage, packageFoldersFrom } from "../base/package-folder.js";

interface Config {
  extends?: string | string[];
  compilerOptions?: { baseUrl?: string; paths?: Record<string, string[]> };
}

/** What a tsconfig says of imports, once those that it extends are merged in. */
interface PathRules {
  baseUrl?: string;
  paths?: Record<string, string[]>;
  pathsFolder?: string;
}

/** An entry of a tsconfig's `paths`, or its `baseUrl`, with absolute targets. */
type Alias = [pattern: string, targets: string[]];

/**
 * esbuild does not say which files it looked for, or which settings it read. This looks at the same
 * ones through `disk`, so that a new file which would change how an import resolves is noticed.
 */
export class ResolutionProbe {
  readonly #disk: Disk;
  readonly #aliases = new Map<string, Alias[]>();

  constructor(disk: Disk) {
    this.#disk = disk;
  }

  /** Notes what a loaded file's neighbours and settings are. */
  loaded(path: string): void {
    this.#near(path);
    this.#aliasesIn(dirname(path));
  }

  /** Notes everywhere that an import from `folder` could lead. */
  imported(specifier: string, folder: string): void {
    if (/^[./]/.test(specifier)) {
      this.#near(resolve(folder, specifier));
      return;
    }
    for (const [pattern, targets] of this.#aliasesIn(folder)) {
      const [head = "", tail] = pattern.split("*");
      if (tail === undefined ? specifier !== head : !specifier.startsWith(head) || !specifier.endsWith(tail)) continue;
      const middle = specifier.slice(head.length, specifier.length - (tail?.length ?? 0));
      for (const target of targets) this.#near(target.replace("*", middle));
    }
    const name = /^(?:@[^/]+\/)?[^/]+/.exec(specifier)?.[0] ?? specifier;
    for (const packages of packageFoldersFrom(folder)) {
      if (this.#disk.kind(packages) !== "folder") continue;
      this.#near(join(packages, specifier));
      if (this.#read(join(packages, name, "package.json"))) return;
    }
  }

  #near(path: string): void {
    const stem = basename(path).replace(/\.[cm]?[jt]sx?$/, "");
    const names = this.#disk.names(dirname(path), stem);
    for (const name of names.filter((each) => each === basename(path) || each.startsWith(`${stem}.`)))
      this.#disk.noteLink(join(dirname(path), name));
    if (names.includes(basename(path))) this.#disk.names(path, "index");
  }

  #aliasesIn(folder: string): Alias[] {
    const known = this.#aliases.get(folder);
    if (known) return known;
    let rules: PathRules | undefined;
    for (const above of foldersUpFrom(folder)) {
      if (basename(above) === "node_modules") break;
      this.#read(join(above, "package.json"));
      if (!isInPackage(folder))
        rules ??= this.#config(join(above, "tsconfig.json"), []) ?? this.#config(join(above, "jsconfig.json"), []);
    }
    const { baseUrl, paths = {}, pathsFolder = folder } = rules ?? {};
    const aliases = Object.entries(paths).map(
      ([pattern, targets]): Alias => [
        pattern,
        [targets].flat().map((target) => resolve(baseUrl ?? pathsFolder, String(target))),
      ],
    );
    if (baseUrl) aliases.push(["*", [join(baseUrl, "*")]]);
    this.#aliases.set(folder, aliases);
    return aliases;
  }

  #config(path: string, seen: readonly string[]): PathRules | undefined {
    const bytes = seen.includes(path) ? undefined : this.#read(path);
    if (!bytes) return undefined;
    const config: Config = parse(decodeText(bytes, path) ?? "") ?? {};
    const parents = [config.extends ?? []].flat().flatMap((parent) => {
      const bases = /^[./]/.test(parent) ? [dirname(path)] : packageFoldersFrom(dirname(path));
      const candidates = bases.flatMap((base) =>
        ["", ".json", "/tsconfig.json"].map((ending) => resolve(base, parent + ending)),
      );
      return candidates.flatMap((candidate) => this.#config(candidate, [...seen, path]) ?? []);
    });
    const { baseUrl, paths } = config.compilerOptions ?? {};
    const own = {
      ...(baseUrl && { baseUrl: resolve(dirname(path), String(baseUrl)) }),
      ...(paths && { paths, pathsFolder: dirname(path) }),
    };
    return Object.assign({}, ...parents, own);
  }

  #read(path: string): Buffer | undefined {
    return this.#disk.kind(path) === "file" ? this.#disk.read(path) : undefined;
  }
}
