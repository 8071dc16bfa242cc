import { homedir } from "node:os";
import { basename, join, parse, resolve, sep } from "node:path";
import { statIfAny } from "../../../src/fs/disk-content.js";
import { normalizeNewlines } from "../../../src/text/encoding.js";
import { nameMatcher } from "../../../src/text/glob.js";
import { lookupExecutables, namesIn } from "../../../src/wio/executables.js";
import { buildError, type Warning } from "../../base/diagnostics.js";
import { realPathOf } from "../../base/real-path.js";

/** The name of the list. */
export const PACKING_LIST = "packing-list";

const WILDCARD = /[*?[]/;

/** The files and folders that a packing list names, and the globs in it that match nothing. */
export function readPackingList(text: string, folder: string): { paths: string[]; warnings: Warning[] } {
  const paths = new Set<string>();
  const byName = new Map<string, string>();
  const warnings: Warning[] = [];
  const faults: Warning[] = [];
  for (const [index, line] of normalizeNewlines(text).split("\n").entries()) {
    const item = line.replace(/(?:^|\s)#.*/, "").trim();
    if (item === "") continue;
    const say = (list: Warning[], message: string): number =>
      list.push({ file: PACKING_LIST, line: index + 1, message: `${JSON.stringify(item)} ${message}` });
    const isPath = item.includes("/") || item.includes(sep);
    if (/\[(?![^\]/]+\])|\p{Cc}/u.test(item)) {
      say(
        faults,
        item.includes("[")
          ? 'has a "[" that is not closed. Write a set as [abc].'
          : "has a control character in it. Write one item a line.",
      );
      continue;
    }
    const found = isPath
      ? expand(resolve(folder, item.replace(/^~(?=\/)/, homedir())), folder)
      : lookupExecutables(item);
    for (const path of found) {
      const rival = byName.get(basename(path)) ?? path;
      byName.set(basename(path), rival);
      paths.add(path);
      if (realPathOf(rival) !== realPathOf(path) && [rival, path].some((each) => statIfAny(each)?.isFile()))
        say(faults, `would land under the same name as ${rival}. Leave one out, or copy it under another name.`);
    }
    const where = isPath
      ? "file or folder. Check the path"
      : 'command on PATH. Install it or, for a file here, begin with "./"';
    if (found.length === 0)
      say(
        WILDCARD.test(item) ? warnings : faults,
        `${WILDCARD.test(item) ? "matches" : "is not found: it names"} no ${where}.`,
      );
  }
  if (faults.length > 0) throw buildError(...faults);
  return { paths: [...paths], warnings };
}

/** As in a shell, a wildcard does not match a leading dot. The project's own path is no pattern. */
function expand(pattern: string, folder: string): string[] {
  const start = pattern.startsWith(folder + sep) ? folder : parse(pattern).root;
  let paths = [start];
  for (const segment of pattern.slice(start.length).split(sep).filter(Boolean)) {
    const matches = nameMatcher(segment);
    const namesOf = (parent: string): string[] =>
      WILDCARD.test(segment)
        ? namesIn(parent).filter((name) => matches(name) && (segment.startsWith(".") || !name.startsWith(".")))
        : [segment];
    paths = paths.flatMap((parent) => namesOf(parent).map((name) => join(parent, name)));
  }
  return paths.filter((path) => statIfAny(path));
}
