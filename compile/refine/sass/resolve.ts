import { basename, dirname, join, resolve } from "node:path";
import type { Disk } from "../../base/disk.js";

/**
 * Finds the file that a Sass import of `path` loads, by Sass's own rules. Sass does this itself for files
 * that it can read; going through `disk` here tells the cache which absent files would change the answer.
 */
export function resolveSassFile(path: string, disk: Disk): string | undefined {
  const [folder, name] = [dirname(path), basename(path)];
  const present = [...disk.names(folder, name), ...disk.names(folder, `_${name}`)];
  const extensions = /\.(?:s[ac]ss|css)$/.test(name)
    ? [""]
    : [".import.sass", ".import.scss", ".sass", ".scss", ".css"];
  const found = extensions
    .flatMap((extension) => [`_${name}${extension}`, name + extension])
    .find((file) => present.includes(file));
  if (found) return join(folder, found);
  return present.includes(name) && name !== "index" ? resolveSassFile(join(path, "index"), disk) : undefined;
}

const LOAD_RULE =
  /(?:@(?:use|forward|import)\b|load-css\s*\()((?:\s*,?\s*(?:"[^"\n]*"|'[^'\n]*'|[\w./-]+(?=\s*(?:,|$))))+)/gm;

/** Looks for every file that a source loads, and returns those that it finds. A rule in a comment does no harm. */
export function probeImports(source: string, origin: string, loadPaths: readonly string[], disk: Disk): string[] {
  const found: string[] = [];
  for (const [, list = ""] of source.matchAll(LOAD_RULE)) {
    for (const specifier of list.split(",").map((item) => item.trim().replace(/^["']~?|["']$/g, ""))) {
      const [, name] = /^pkg:((?:@[^/]+\/)?[^/]+)/.exec(specifier) ?? [];
      // Sass finds these through the package's manifest.
      if (name) loadPaths.some((base) => disk.read(join(base, name, "package.json")));
      if (specifier.includes(":")) continue;
      for (const base of [dirname(origin), ...loadPaths]) {
        const file = resolveSassFile(resolve(base, specifier), disk);
        if (!file) continue;
        found.push(file);
        break;
      }
    }
  }
  return found;
}
