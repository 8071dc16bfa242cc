import { baseNameOf } from "../paths.js";
import { globMatcher } from "../text/glob.js";

/** Which files of an input folder are taken. */
export interface SelectionOptions {
  /** Globs to leave out. One without a slash matches a name at any depth. */
  ignore?: string | readonly string[];
  /** Base names to leave out at any depth; each item may be a comma-separated list. */
  omit?: string | readonly string[];
  /** Take dot-names too. `.well-known` is always taken. */
  dotfiles?: boolean;
}

/** Tells whether one file or folder is left out, given the ways in which a user might spell its path. */
export type Exclusion = (path: string, ...otherSpellings: string[]) => boolean;

/** Compiles the options into one test. */
export function exclusionOf({ ignore = [], omit = [], dotfiles = false }: SelectionOptions): Exclusion {
  const omitted = new Set(
    [omit]
      .flat()
      .flatMap((list) => list.split(","))
      .map((name) => name.trim()),
  );
  const globs = [ignore].flat().map((glob) => glob.replace(/\/+$/, ""));
  const byName = globs.filter((glob) => !glob.includes("/")).map(globMatcher);
  const byPath = globs.filter((glob) => glob.includes("/")).map(globMatcher);
  return (...spellings) => {
    const name = baseNameOf(spellings[0]);
    if (name.startsWith(".") && !dotfiles && name !== ".well-known") return true;
    if (omitted.has(name) || byName.some((matches) => matches(name))) return true;
    return byPath.some((matches) => spellings.some(matches));
  };
}

/** Whether `path`, or a folder on the way to it, is left out. */
export function excludesAnyPart(excludes: (path: string) => boolean, path: string): boolean {
  for (let end = path.indexOf("/"); end >= 0; end = path.indexOf("/", end + 1)) {
    if (excludes(path.slice(0, end))) return true;
  }
  return excludes(path);
}
