import { existsSync, readdirSync, type Stats, statSync } from "node:fs";
import { basename, dirname, isAbsolute, relative, resolve, sep } from "node:path";
import { codeOf, fileError, ZassetsError } from "../errors.js";
import { escapesRoot, joinPath, normalizePath } from "../paths.js";
import { didYouMean } from "../text/nearest.js";

/** Where inputs land. */
export interface PlacementOptions {
  /** Put everything under this path. */
  root?: string;
  /** Keep each input's path as it is typed. By default a folder's contents land at the root. */
  keepPaths?: boolean;
}

/** A file or folder on disk, and its place in a pack. */
export interface Input {
  /** The path as the user typed it, without its alias. */
  readonly typed: string;
  readonly origin: string;
  readonly isFolder: boolean;
  /** The pack path of the file, or of the folder; "" is the root. */
  readonly target: string;
}

/** Splits `source:/alias`. A drive letter is not a source. */
function splitAlias(spec: string): { source: string; alias?: string } {
  const colon = spec.lastIndexOf(":/");
  const isDrive = colon === 1 && process.platform === "win32";
  if (colon <= 0 || isDrive || existsSync(spec)) return { source: spec };
  return { source: spec.slice(0, colon), alias: spec.slice(colon + 1) };
}

/** Finds an input on disk and decides its place. */
export function resolveInput(spec: string, { root = "", keepPaths = false }: PlacementOptions, cwd = "."): Input {
  const { source, alias } = splitAlias(spec);
  const origin = resolve(cwd, source);
  const isFolder = statInput(origin, source).isDirectory();
  const name = isFolder ? "" : basename(origin);
  let place = name;
  if (alias !== undefined) place = alias.endsWith("/") ? alias + name : alias;
  else if (keepPaths) place = normalizePath(toSlashes(source).replace(/^[a-z]:\//i, "")).replace(/^(\.\.(\/|$))+/, "");
  if (escapesRoot(normalizePath(place)) || escapesRoot(normalizePath(root))) {
    throw new ZassetsError("ERR_USAGE", `${spec}: its alias or --root leads out of the pack. Remove the "..".`);
  }
  return { typed: source, origin, isFolder, target: joinPath(root, place) };
}

function statInput(origin: string, typed: string): Stats {
  try {
    const stats = statSync(origin);
    if (stats.isFile() || stats.isDirectory()) return stats;
  } catch (error) {
    if (codeOf(error) !== "ENOENT") throw fileError("read", typed, error);
    const siblings = existsSync(dirname(origin)) ? readdirSync(dirname(origin)) : [];
    const hint = didYouMean(basename(origin), siblings, 2) || " Check the path.";
    throw new ZassetsError("ENOENT", `${typed}: no such file or folder.${hint}`);
  }
  throw new ZassetsError("ERR_IO", `${typed}: it is neither a file nor a folder. Name one of those.`);
}

/** A disk path with `/` between its segments. */
export function toSlashes(path: string): string {
  return sep === "/" ? path : path.replaceAll(sep, "/");
}

const HAS_EMPTY_OR_DOTS = /(?:^|[\\/])\.{0,2}(?:[\\/]|$)/;

/** The `/`-separated way from a folder on disk down to `path`; undefined where it is not inside. */
export function pathInside(folder: string, path: string): string | undefined {
  // Nearly always it is written after the folder, and `relative` is slow to find that.
  const rest = path.startsWith(folder) && path[folder.length] === sep ? path.slice(folder.length + 1) : "";
  if (folder !== "" && !HAS_EMPTY_OR_DOTS.test(rest)) return toSlashes(rest);
  const way = relative(folder, path);
  return isAbsolute(way) || escapesRoot(toSlashes(way)) ? undefined : toSlashes(way);
}
