import { dirname } from "node:path";
import { encodePath } from "../../../src/paths.js";
import type { Place } from "../../base/file.js";
import { RefinerFiles } from "../../refine/refiner-files.js";
import { asGlob, isUnderscored } from "../survey/neighbours.js";
import type { PluginContext } from "./context.js";

/**
 * The code of a function that imports the JSON files which a pattern matches, each when it is asked for. Left to itself,
 * esbuild would bundle those that are left out on purpose too.
 */
export function importerOfData(pattern: string, from: Place, { build: { sources }, disk }: PluginContext): string {
  // As in esbuild, a part that is a whole name may lead into folders.
  const glob = asGlob(pattern).replaceAll("/*", "/**/*");
  const isPacked = (specifier: string): boolean => {
    const place = sources.locate(from, specifier, disk);
    if (!place || sources.refusal(place, [dirname(from.origin)]) !== undefined) return false;
    return (
      !isUnderscored(specifier, pattern) ||
      sources.has(place.path) ||
      !sources.isInInput(place.origin) ||
      !sources.has(from.path)
    );
  };
  const imports = new RefinerFiles(from, sources, disk)
    .glob(glob)
    .filter(isPacked)
    .map((specifier) => `${JSON.stringify(specifier)}: () => import(${JSON.stringify(encodePath(specifier))})`);
  return `((name) => ({ ${imports.join(", ")} })[name]?.() ?? Promise.reject(new TypeError("No such module: " + name)))`;
}
