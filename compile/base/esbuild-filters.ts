import { readdirSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { remembered } from "./lists.js";

/** Go refuses a pattern that is nested much deeper. */
const LONGEST = 400;

/** At the end of a text, it stands for whatever follows. */
const AND_MORE = "\0";

/** A filter for all files but the given ones. It names a folder that holds no others, since Go is slow to compile a long one. */
export function allFilesBut(files: readonly string[]): RegExp {
  const given = new Set(files);
  const folders = new Set<string>();
  for (const file of files) for (let at = dirname(file); !folders.has(at); at = dirname(at)) folders.add(at);
  const verdicts = new Map<string, boolean>();
  const isWhollyGiven = (path: string): boolean =>
    given.has(path) ||
    (folders.has(path) &&
      remembered(verdicts, path, () => namesIn(path).every((name) => isWhollyGiven(join(path, name)))));
  const widest = (path: string): string =>
    path !== dirname(path) && isWhollyGiven(dirname(path)) ? widest(dirname(path)) : path;
  return everythingBut(files.map(widest).map((path) => (given.has(path) ? path : path + sep + AND_MORE)));
}

/** A filter for all that does not begin with `prefix`. */
export function allButBeginningWith(prefix: string): RegExp {
  return everythingBut([prefix + AND_MORE]);
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    // One that cannot be listed may hold anything.
    return ["?"];
  }
}

/** A filter that matches every text but the given ones. esbuild's filters are Go's, which cannot look ahead. */
export function everythingBut(texts: readonly string[]): RegExp {
  const usable = [...new Set(texts)].filter((text) => text.length < LONGEST && /^[ -~]+\0?$/.test(text)).sort();
  return new RegExp(usable.length === 0 ? "^" : `^${differing(usable, 0, usable.length, 0)}`);
}

const ESCAPED = Array.from({ length: 127 }, (_, code) => String.fromCharCode(code).replace(/[^\w ]/, "\\$&"));

/** Matches, from `at`, whatever goes on differently from the sorted texts `from` to `to`, which are the same before it. */
function differing(texts: readonly string[], from: number, to: number, at: number): string {
  const endsHere = texts[from]?.length === at;
  let characters = "";
  let ways = endsHere ? "" : "|$";
  for (let start = endsHere ? from + 1 : from, end = start; start < to; start = end) {
    const code = (texts[start] as string).charCodeAt(at);
    while (end < to && texts[end]?.charCodeAt(at) === code) end++;
    characters += ESCAPED[code];
    if (texts[start]?.[at + 1] !== AND_MORE) ways += `|${ESCAPED[code]}${differing(texts, start, end, at + 1)}`;
  }
  return characters === "" ? String.raw`[\s\S]` : `(?:[^${characters}]${ways})`;
}
