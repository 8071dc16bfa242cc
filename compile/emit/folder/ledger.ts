import { readFileSync } from "node:fs";
import { join } from "node:path";
import { HIDDEN_FOLDER } from "../../../src/pack/layout.js";
import { foldersAbove, isSafePath } from "../../../src/paths.js";

/** Where an output folder keeps its ledger. */
export const LEDGER = `${HIDDEN_FOLDER}written.json`;

/** What builds have put into a folder. Nothing else there is ever removed. */
export interface Ledger {
  /** Each file with the hashes that it may have: two or more while a build is under way. Other bytes are the user's. */
  readonly files: ReadonlyMap<string, readonly string[]>;
  readonly folders: ReadonlySet<string>;
}

/** Stands for any hash, in a ledger of the first release, which lists only paths. */
export const ANY_BYTES = "*";

/** A folder's ledger. One that is missing or damaged claims nothing. */
export function readLedger(dir: string): Ledger {
  const isPath = (path: unknown): path is string => typeof path === "string" && isSafePath(path);
  try {
    const saved = JSON.parse(readFileSync(join(dir, LEDGER), "utf8"));
    if (Array.isArray(saved)) {
      const paths = saved.filter(isPath);
      return {
        files: new Map(paths.map((path) => [path, [ANY_BYTES]])),
        folders: new Set(paths.flatMap((path) => [...foldersAbove(path)])),
      };
    }
    const files = Object.entries<string>(saved.files).filter(([path]) => isPath(path));
    return {
      files: new Map(files.map(([path, hashes]) => [path, hashes.split(" ")])),
      folders: new Set(saved.folders.filter(isPath)),
    };
  } catch {
    return { files: new Map(), folders: new Set() };
  }
}

/** A ledger's text. */
export function formatLedger({ files, folders }: Ledger): string {
  const entries = [...files.keys()].sort().map((path) => [path, files.get(path)?.join(" ")]);
  return `${JSON.stringify({ files: Object.fromEntries(entries), folders: [...folders].sort() }, undefined, 1)}\n`;
}

/** A ledger that claims all that either does. */
export function mergeLedgers(one: Ledger, other: Ledger): Ledger {
  const files = new Map(one.files);
  for (const [path, hashes] of other.files) files.set(path, [...new Set([...(files.get(path) ?? []), ...hashes])]);
  return { files, folders: new Set([...one.folders, ...other.folders]) };
}
