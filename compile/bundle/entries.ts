import { baseNameOf } from "../../src/paths.js";
import { components } from "../base/graph.js";
import type { Script } from "./survey/script.js";

/** The modules that no other imports, each alone, and the rings that nothing outside them imports. */
export function rootGroupsOf<T>(modules: Iterable<T>, importsOf: (module: T) => readonly T[]): T[][] {
  const groups = components(modules, importsOf);
  const groupOf = new Map<T, T[]>();
  for (const group of groups) for (const module of group) groupOf.set(module, group);
  const imported = new Set<T[] | undefined>();
  for (const [module, group] of groupOf) {
    for (const target of importsOf(module)) if (groupOf.get(target) !== group) imported.add(groupOf.get(target));
  }
  return groups.filter((group) => !imported.has(group));
}

/** The scripts that nothing names, and that are there to be loaded, since nothing imports them. */
export function likelyEntriesOf(scripts: readonly Script[]): Script[] {
  const among = new Set(scripts);
  const groups = rootGroupsOf(scripts, ({ imports }) => imports.filter((script) => among.has(script)));
  const starts = groups.flatMap((group) => {
    if (group.some(({ named }) => named)) return [];
    // In a ring any member may be the start, unless one has the name of one.
    const usual = group.filter(({ file }) => /^(?:main|index|app)\./.test(baseNameOf(file.path)));
    return usual.length === 1 ? usual : group;
  });
  const chosen = new Set(starts);
  return scripts.filter((script) => chosen.has(script) && !script.record.isOnlyTypes);
}
