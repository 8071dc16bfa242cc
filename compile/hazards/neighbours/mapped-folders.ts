import { folderPrefix } from "../../../src/paths.js";
import { pathAsked, urlFromBase } from "../../references/base-url.js";
import { languageOf } from "../../references/scanner.js";
import { type GraphRule, keepsNeighbours } from "../rule.js";

/** A prefix in an import map reaches every script in a folder by its name. */
export const mappedFolders: GraphRule = function* ({ files, cite }) {
  const seen = new Set<string>();
  for (const { file, scanned } of files) {
    for (const { kind, path } of scanned?.scan.references ?? []) {
      const url = kind === "module-folder" ? urlFromBase(path, scanned?.scan.base) : undefined;
      const folder = url === undefined ? undefined : folderPrefix(pathAsked(file.path, url));
      if (folder === undefined || seen.has(folder)) continue;
      seen.add(folder);
      const scripts = files.filter(
        (other) => other.file.path.startsWith(folder) && languageOf(other.file.path) === "script",
      );
      for (const script of scripts) yield keepsNeighbours(script, cite(file, path, "an import map opens its folder"));
    }
  }
};
