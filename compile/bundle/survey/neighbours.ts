import { dirname, join } from "node:path";
import type { Place } from "../../base/file.js";
import { isInPackage } from "../../base/package-folder.js";
import { realPathOf } from "../../base/real-path.js";
import type { BundleNeeds } from "../needs.js";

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
