import { components } from "../base/graph.js";

/** The modules that no other imports. In a ring that nothing outside it imports, any member may be the start. */
export function rootsOf<T>(modules: Iterable<T>, importsOf: (module: T) => readonly T[]): Set<T> {
  const groups = components(modules, importsOf);
  const groupOf = new Map(groups.flatMap((group) => group.map((module) => [module, group] as const)));
  const imported = new Set(
    groups.flatMap((group) =>
      group
        .flatMap(importsOf)
        .map((target) => groupOf.get(target))
        .filter((other) => other !== group),
    ),
  );
  return new Set(groups.filter((group) => !imported.has(group)).flat());
}
