import type { Disk } from "../base/disk.js";
import { type Fact, factWithoutPlace } from "../base/facts.js";
import type { Place } from "../base/file.js";
import type { Sources } from "../collect/sources.js";
import { urlFromBase } from "./base-url.js";
import type { Scan } from "./reference.js";
import { isUrlLike } from "./script.js";

/** What the import maps of a pack's pages say, taken together. */
export class ImportMaps {
  /** The specifiers that they handle, sorted. */
  keys: readonly string[] = [];
  readonly #folders: { key: string; url: string; page: Place }[] = [];

  add(page: Place, { mapped = [], references, base }: Scan): void {
    if (mapped.length > 0) this.keys = [...new Set([...this.keys, ...mapped])].sort();
    for (const { kind, key, path } of references) {
      const url = kind === "module-folder" ? urlFromBase(path, base) : undefined;
      if (key !== undefined && url !== undefined) this.#folders.push({ key, url, page });
    }
  }

  /** Rules on URLs hold only while no module is merged into another. */
  get redirectUrls(): boolean {
    return this.keys.some(isUrlLike);
  }

  /** Whether any file of a package can be asked for by its name, so that none may be merged into another. */
  get openPackages(): boolean {
    return this.#folders.some(({ url }) => url.includes("node_modules/"));
  }

  /** The files that a specifier leads to through the rules for folders. */
  locate(specifier: string, sources: Sources, disk: Disk): Place[] {
    return this.#folders.flatMap(({ key, url, page }) => {
      const rest = specifier.startsWith(key) ? specifier.slice(key.length).replace(/[?#].*/s, "") : "";
      return (rest && sources.locate(page, url + rest, disk)) || [];
    });
  }
}

/** Whether an import map's keys handle a specifier. */
export function isMapped(specifier: string, keys: readonly string[]): boolean {
  return keys.some((key) => key === specifier || (key.endsWith("/") && specifier.startsWith(key)));
}

/** A prefix in an import map reaches every module in a folder, as a computed import does. */
export function mappedFoldersOf({ references, base }: Scan): Fact[] {
  const urls = references.flatMap(({ kind, path }) => (kind === "module-folder" && urlFromBase(path, base)) || []);
  return urls.map((url) => factWithoutPlace("computed-import", `${isUrlLike(url) ? "" : "./"}${url}*`));
}
