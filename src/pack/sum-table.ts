import { corrupt } from "../errors.js";
import { normalizePath } from "../paths.js";
import { normalizeNewlines, requireText } from "../text/encoding.js";

/** The algorithms that `--sum` takes. */
export const SUM_ALGORITHMS = ["xxh64", "md5", "sha256"] as const;

/** An algorithm for the sum table and public names. */
export type SumAlgorithm = (typeof SUM_ALGORITHMS)[number];

/** The tables that are read, in order of preference, and the algorithm of each. */
export const SUM_TABLES: ReadonlyMap<string, SumAlgorithm> = new Map([
  ["sum.xxh64", "xxh64"],
  ["sum.xxhash", "xxh64"],
  ["sum.md5", "md5"],
  ["sum.sha256", "sha256"],
]);

/** Whether a value names an algorithm. */
export function isSumAlgorithm(value: unknown): value is SumAlgorithm {
  return SUM_ALGORITHMS.includes(value as SumAlgorithm);
}

const ESCAPES: Record<string, string> = { "\\": "\\\\", "\n": "\\n", "\r": "\\r" };
const UNESCAPES: Record<string, string> = { n: "\n", r: "\r" };

/** Writes a table as `sha256sum` does: a line with an awkward name begins with `\`, and escapes it. */
export function formatSumTable(hashes: Iterable<readonly [path: string, hash: string]>): string {
  let table = "";
  for (const [path, hash] of hashes) {
    const escaped = path.replace(/[\\\n\r]/g, (character) => ESCAPES[character] as string);
    table += `${escaped === path ? "" : "\\"}${hash} *${escaped}\n`;
  }
  return table;
}

/** Reads a table into a map from path to hash. */
export function parseSumTable(bytes: Buffer, name: string): Map<string, string> {
  const hashes = new Map<string, string>();
  for (const [index, line] of normalizeNewlines(requireText(bytes, name)).split("\n").entries()) {
    if (line.trim() === "" || line.startsWith("#")) continue;
    const [, escaped, hash, path] = /^\s*(\\?)([0-9a-f]{8,128}) [ *](.+)$/is.exec(line) ?? [];
    if (!hash || !path) throw corrupt(`${name}:${index + 1}`, 'the line is not of the form "<hex> *<path>"');
    const plain = escaped ? path.replace(/\\(.)/gs, (_, character: string) => UNESCAPES[character] ?? character) : path;
    hashes.set(normalizePath(plain), hash.toLowerCase());
    // Blanks at a line's end are more often an editor's than a name's.
    const trimmed = normalizePath(plain.trimEnd());
    if (!hashes.has(trimmed)) hashes.set(trimmed, hash.toLowerCase());
  }
  return hashes;
}
