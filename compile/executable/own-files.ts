import { existsSync, readFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { basename, dirname, join, relative } from "node:path";
import { statIfAny } from "../../src/fs/disk-content.js";
import { pathInside, toSlashes } from "../../src/fs/inputs.js";
import { buildError, positionAt, type Warning } from "../base/diagnostics.js";
import { isPlainScript } from "../base/file-kinds.js";
import { foldersUpFrom, isInPackage, nearestPackageFolder } from "../base/package-folder.js";
import { readScript } from "../syntax/read-script.js";
import { type ModuleNeeds, needsOf } from "./module-needs.js";
import { filesUnder } from "./package-layout.js";

/** What belongs to one installation: secrets, and what a program writes. A copy would leak it, or lose what is written. */
const NOT_THE_PROGRAMS =
  /(?:^|\/)(?:\.[^./][^/]*|uploads?|logs?|te?mp|db\.json|(?:database|state|store|storage)\.json|sessions|secrets?|credentials)(?:\/|$|\.json$)|\.(?:env|pem|key|p12|pfx|db|sqlite3?|db-wal|log|pid)$/i;

/** Dot-names that no program reads. */
const LITTER = /(?:^|\/)\.(?:git|gitkeep|keep|DS_Store)$/;

/** Takes what carried code needs of packages. */
export interface PackageWishes {
  byName(specifier: string, from: string, why: string): void;
  everyDependency(why: string): void;
}

/** Gathers the program's own files that an executable has to carry. */
export class OwnFiles {
  /** The files and folders that were asked for, each with the reason. */
  readonly wanted = new Map<string, string>();
  /** Every file in them, and all that their code needs. */
  readonly files = new Set<string>();
  readonly warnings = new Map<string, Warning>();
  readonly #cwd: string;
  readonly #project: string;
  readonly #outputs: readonly string[];
  readonly #packages: PackageWishes;

  constructor(cwd: string, outputs: readonly string[], packages: PackageWishes) {
    this.#cwd = cwd;
    const repository = [...foldersUpFrom(cwd)].find((folder) => existsSync(join(folder, ".git")));
    this.#project = repository ?? nearestPackageFolder(cwd) ?? cwd;
    this.#outputs = outputs;
    this.#packages = packages;
  }

  /** Carries a file or folder. What the user has named is not questioned, but for dot-names inside it. */
  async add(path: string, why: string, isNamed = false): Promise<void> {
    if (this.wanted.has(path)) return;
    this.wanted.set(path, why);
    const hidden: string[] = [];
    const inner = statIfAny(path)?.isDirectory() ? filesUnder(path, (name) => hidden.push(name)) : [""];
    const isKept = (each: string): boolean => isNamed || isInPackage(path) || !NOT_THE_PROGRAMS.test(each);
    const left = [...hidden.filter((name) => !LITTER.test(name)), ...inner.filter((each) => !isKept(each))]
      .map((each) => join(path, each))
      .filter((each) => !this.wanted.has(each))
      .sort();
    const others = left.length > 1 ? `, and neither are ${left.length - 1} more` : "";
    const message = `it may be a secret or the program's data, so it is not carried with its folder${others}. If it is neither, add --carry with its path.`;
    if (left[0] !== undefined) this.#warn(left[0], {}, message);
    for (const each of inner.filter(isKept)) await this.#addFile(join(path, each));
  }

  /** Carries what one of the program's modules names by a path from its own place. */
  async follow(file: string, code: string, needs: ModuleNeeds): Promise<void> {
    const name = this.#display(file);
    if (needs.loadsByName) this.#packages.everyDependency(`${name} loads modules by computed names`);
    for (const { specifier } of needs.resolved) {
      const target = /^[./]/.test(specifier) || specifier === file ? resolveFrom(file, specifier) : undefined;
      if (target) await this.add(target, `${name} names it`);
      else if (!isBuiltin(specifier)) this.#packages.byName(specifier, dirname(file), `${name} resolves it`);
    }
    for (const { paths, start, isKept } of needs.ownPaths) {
      for (const pattern of paths) {
        const written = (pattern.includes("*") ? dirname(pattern.slice(0, pattern.indexOf("*") + 1)) : pattern).replace(
          /(?<=.)[\\/]$/,
          "",
        );
        const path = statIfAny(written) ? written : resolveFrom(file, written);
        if (path === undefined) continue;
        const place = positionAt(code, start);
        const isCarried = [...this.wanted.keys()].some((each) => pathInside(each, path) !== undefined);
        const isAbove = pathInside(path, file) !== undefined;
        const outside = `it is looked for at ${toSlashes(relative(dirname(file), path)) || "."} from the executable's folder`;
        if (!isAbove && needs.written.some((each) => pathInside(path, each) !== undefined)) {
          const cause = `the program writes to ${this.#display(path)}`;
          const loss =
            "which is carried, so what it writes would be lost. Keep what it writes apart from what is carried.";
          if (isCarried) throw buildError({ file: name, ...place, message: `${cause}, ${loss}` });
          this.#warn(file, place, `${cause}, so that is not carried: ${outside}.`);
          continue;
        }
        if (isCarried) continue;
        const objection = this.#objectionTo(path, file);
        if (!objection) await this.add(path, `${name} names it`);
        else if (!isKept || pattern.includes("*") || !isAbove)
          this.#warn(file, place, `${objection}, so ${outside}. If it is only read, --carry puts it inside.`);
      }
    }
  }

  #objectionTo(path: string, from: string): string | undefined {
    if (pathInside(path, from) !== undefined) return "this path cannot be followed to a file";
    const name = this.#display(path);
    if (isInPackage(path)) return undefined;
    if (pathInside(this.#project, path) === undefined) return `${name} lies outside the project`;
    return NOT_THE_PROGRAMS.test(name) || basename(path) === "node_modules"
      ? `${name} may be a secret or the program's data`
      : undefined;
  }

  async #addFile(file: string): Promise<void> {
    if (this.files.has(file) || this.#outputs.includes(file)) return;
    this.files.add(file);
    if (!isPlainScript(file) || isInPackage(file)) return;
    // It says whether the script is an ES module.
    const home = nearestPackageFolder(dirname(file));
    if (home) this.files.add(join(home, "package.json"));
    const code = readFileSync(file, "utf8");
    for (const { specifier } of (await readScript(code, file)).imports) {
      const target = specifier.startsWith(".") || specifier.startsWith("#") ? resolveFrom(file, specifier) : undefined;
      if (target && !NOT_THE_PROGRAMS.test(this.#display(target))) await this.#addFile(target);
      else if (!target && !isBuiltin(specifier))
        this.#packages.byName(specifier, dirname(file), `${this.#display(file)} imports it`);
    }
    await this.follow(file, code, await needsOf(code, file, true));
  }

  #warn(file: string, position: object, message: string): void {
    this.warnings.set(file + message, { file: this.#display(file), ...position, message, isAdvice: true });
  }

  #display(path: string): string {
    return toSlashes(relative(this.#cwd, path)) || ".";
  }
}

/** The file that `require` finds from a module; undefined where there is none. */
export function resolveFrom(file: string, specifier: string): string | undefined {
  try {
    return createRequire(file).resolve(specifier);
  } catch {
    return undefined;
  }
}
