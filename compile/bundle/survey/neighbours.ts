import { dirname, join } from "node:path";
import { pathInside } from "../../../src/fs/inputs.js";
import type { Fact } from "../../base/facts.js";
import type { Place } from "../../base/file.js";
import { isScript } from "../../base/file-kinds.js";
import { isInPackage } from "../../base/package-folder.js";
import { realPathOf } from "../../base/real-path.js";
import { isRemote } from "../../references/reference.js";
import { isUrlLike } from "../../references/script.js";
import { RefinerFiles } from "../../refine/refiner-files.js";
import type { BundleNeeds } from "../needs.js";

/** A folder that is written out, a name that is not, and an extension. */
const PATTERN = /^([^*]*\/)?([^/]*\*.*\.\w+)$/;

/**
 * The files that the inputs lack, and that a URL such as `./locales/*.json` in a script is for: a script beside them,
 * or one that names their folder, has asked for them. A `*` stands for no `_` name, nor for what lies around an input.
 */
export function leftOutMatches({ kind, value: pattern }: Fact, script: Place, { sources, disk }: BundleNeeds): Place[] {
  const isImport = kind === "computed-import";
  if (isImport && !isUrlLike(pattern)) return [];
  const [, lead = "", rest = ""] = PATTERN.exec(pattern) ?? [];
  if (rest === "" || lead.startsWith("/") || isRemote(lead) || isInPackage(script.origin)) return [];
  const folder = join(dirname(script.origin), lead);
  if (sources.inputs.some(({ origin }) => pathInside(folder, origin) !== undefined)) return [];
  const places = new RefinerFiles(script, sources, disk)
    .glob(`./${asGlob(pattern)}`)
    .filter((path) => !isUnderscored(path, `./${pattern}`))
    .flatMap((path) => sources.locate(script, path, disk) ?? []);
  // From an input, a URL that leads out of the inputs may be a route, by which a server guards its data.
  const mayBeRoute = ({ path, origin }: Place): boolean =>
    sources.isInInput(script.origin) && !sources.isInInput(origin) && !(isImport && isScript(path));
  return places.filter(
    (place) => !sources.has(place.path) && !mayBeRoute(place) && sources.refusal(place, [script.origin]) === undefined,
  );
}

/** A URL's pattern as a glob, in which only `*` is special. */
export function asGlob(pattern: string): string {
  return pattern.replace(/[[\]{}()!?]/g, "[$&]");
}

/** Whether a path that matches a pattern has a name which is left out by default, below the folder that is written out. */
export function isUnderscored(path: string, pattern: string): boolean {
  return /(?:^|\/)(?:_|node_modules\/)/.test(path.slice(pattern.lastIndexOf("/", pattern.indexOf("*")) + 1));
}

const LOADABLE = /\.(?:[cm]?js|css|json|wasm|png|jpe?g|gif|svg|webp|avif|woff2?|ttf|mp3|ogg)$/i;

/**
 * The files that a script in a `_` folder may load by names that it makes up: those of the kinds that pages load,
 * in its folder and below. Only the default for `--ignore` has left them out.
 */
export function neighboursOf(script: Place, { sources, disk }: BundleNeeds): Place[] {
  if (!sources.isInInput(script.origin) || isInPackage(script.origin) || !/(?:^|\/)_[^/]*\//.test(script.path))
    return [];
  const places: Place[] = [];
  const folders = new Set([dirname(script.origin)]);
  for (const folder of folders) {
    for (const name of disk.names(folder)) {
      const origin = join(folder, name);
      const isFolder = disk.kind(origin) === "folder";
      if (
        name === "node_modules" ||
        name.startsWith(".") ||
        (isFolder && realPathOf(origin) !== join(realPathOf(folder), name))
      )
        continue;
      if (isFolder) folders.add(origin);
      else if (LOADABLE.test(name) && disk.kind(origin) === "file") places.push(sources.placeOf(origin));
    }
  }
  return places.filter((place) => sources.refusal(place, [script.origin]) === undefined);
}
