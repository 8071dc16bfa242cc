import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { applyEdits, modify } from "jsonc-parser";
import { messageOf, ZassetsError } from "../../src/errors.js";
import { pathInside } from "../../src/fs/inputs.js";
import { baseNameOf, encodePath, folderOf } from "../../src/paths.js";
import { requireText } from "../../src/text/encoding.js";
import { nearestPackageFolder } from "../base/package-folder.js";
import { usageError } from "../options/check.js";
import { writeOutput } from "./output-file.js";

/** A value in `imports`: a target, nothing, or targets by condition. */
type Mapping = string | null | readonly unknown[] | { readonly [condition: string]: Mapping };
type Truth = Readonly<Record<string, boolean>>;

/** Maps `#name` to a module under `tags` in the nearest package.json, and tells whether that changed it. The rest of its text stays. */
export function tagModule(module: string, name: string, tags: readonly string[], isDryRun?: boolean): boolean {
  const wanted = parseTags(tags);
  if (!/^[^\s*/][^\s*]*$/.test(name))
    throw usageError(`"#${name}" cannot be a name in "imports". Choose another with --package.`);
  const folder = nearestPackageFolder(dirname(module));
  if (!folder)
    throw new ZassetsError(
      "ENOENT",
      `${module}: --tag needs a package.json in its folder or above. Make one with "npm init".`,
    );
  const path = join(folder, "package.json");
  const bytes = readFileSync(path);
  const text = requireText(bytes, path);
  let before: Mapping | undefined;
  try {
    before = JSON.parse(text).imports?.[`#${name}`];
  } catch (error) {
    throw new ZassetsError("ERR_BUILD", `${path}: it is not valid JSON (${messageOf(error)}). Fix the syntax.`);
  }

  const after = remap(before, wanted, `./${encodePath(pathInside(folder, module) as string)}`);
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0];
  if (JSON.stringify(after) === JSON.stringify(before)) return false;
  const edits = modify(text, ["imports", `#${name}`], after, {}).map((edit) =>
    indent ? laidOut(edit, text, indent) : edit,
  );
  return writeOutput(path, (bytes[0] === 0xef ? "\ufeff" : "") + applyEdits(text, edits), isDryRun);
}

/** Lays a new member out like its neighbours. jsonc-parser's own formatting would also redo the line before it. */
function laidOut(edit: { offset: number; length: number; content: string }, text: string, indent: string): typeof edit {
  const eol = text.includes("\r\n") ? "\r\n" : "\n";
  const [, comma = "", key, value = ""] = /^(,?)(?:("(?:[^"\\]|\\.)*"): )?(.*)$/s.exec(edit.content) ?? [];
  const margin = indent.repeat(key === '"imports"' ? 1 : 2);
  const json = JSON.stringify(JSON.parse(value), undefined, indent).replaceAll("\n", eol + margin);
  return { ...edit, content: key === undefined ? json : `${comma}${eol}${margin}${key}: ${json}` };
}

function parseTags(tags: readonly string[]): Truth {
  const wanted: Record<string, boolean> = {};
  for (const tag of tags.flatMap((list) => list.split(","))) {
    const [, not, condition] = /^\s*(!?)([a-z][\w:.-]*)\s*$/i.exec(tag) ?? [];
    if (!condition || condition === "default")
      throw usageError(`--tag cannot be "${tag}". Give a condition such as dev, or "!dev" for its absence.`);
    if (wanted[condition] === Boolean(not))
      throw usageError(`--tag ${condition} and --tag !${condition} can never both hold. Leave one out.`);
    wanted[condition] = !not;
  }
  return wanted;
}

/** Rebuilds a mapping so that it gives `target` where `wanted` holds, and what it gave before everywhere else. */
function remap(before: Mapping | undefined, wanted: Truth, target: string): Mapping {
  // A hand-written "types" is for the compiler, and has to stay first.
  const { types, ...rest } = isBranch(before) ? before : { default: before ?? null };
  const conditions = [...new Set([...conditionsOf(rest), ...Object.keys(wanted)])];
  const oldAt = (truth: Truth): Mapping => resolve(rest, truth) ?? null;
  if (before !== undefined && (oldAt(wanted) === target || isCompiled(oldAt(wanted), target))) return before;
  const opposite = Object.fromEntries(Object.entries(wanted).map(([key, value]) => [key, !value]));
  const targetAt = (truth: Truth): Mapping => {
    const old = oldAt(truth);
    // A mapping that was made for these tags and more besides stays.
    const isNarrower = old !== null && old !== oldAt(wanted) && old !== oldAt({ ...truth, ...opposite });
    return Object.keys(wanted).every((key) => truth[key] === wanted[key]) && !isNarrower ? target : old;
  };
  const build = ([condition, ...others]: string[], truth: Truth): Mapping => {
    if (condition === undefined) return targetAt(truth);
    const [set, unset] = [true, false].map((value) => build(others, { ...truth, [condition]: value })) as [
      Mapping,
      Mapping,
    ];
    if (JSON.stringify(set) === JSON.stringify(unset)) return set;
    // Node falls through a branch in which nothing matches, so one that has to stop says so.
    const closed = isBranch(set) && !("default" in set) && unset !== null ? { ...set, default: null } : set;
    return { [condition]: closed, ...asBranch(unset) };
  };
  const after = build(conditions, {});
  return types === undefined ? after : { types, ...asBranch(after) };
}

/** Where tsc writes to another folder, the user has to map the name to its output, and that stays. */
function isCompiled(mapping: Mapping, source: string): boolean {
  const compiled = baseNameOf(source).replace(/(\.[cm]?)ts$/i, "$1js");
  const isElsewhere = typeof mapping === "string" && folderOf(mapping) !== folderOf(source);
  return isElsewhere && compiled !== baseNameOf(source) && compiled === baseNameOf(mapping);
}

function resolve(mapping: Mapping, truth: Truth): Mapping | undefined {
  if (!isBranch(mapping)) return mapping;
  const matching = Object.entries(mapping).filter(([condition]) => condition === "default" || truth[condition]);
  return matching.map(([, inner]) => resolve(inner, truth)).find((found) => found !== undefined);
}

function conditionsOf(mapping: Mapping): string[] {
  return isBranch(mapping)
    ? Object.entries(mapping).flatMap(([key, inner]) => [...(key === "default" ? [] : [key]), ...conditionsOf(inner)])
    : [];
}

function asBranch(mapping: Mapping): Record<string, Mapping> {
  return isBranch(mapping) ? mapping : mapping === null ? {} : { default: mapping };
}

function isBranch(mapping: Mapping | undefined): mapping is Record<string, Mapping> {
  return typeof mapping === "object" && mapping !== null && !Array.isArray(mapping);
}
