import { bufferContent, type Content } from "../../src/fs/content.js";
import type { Links, Manifest } from "../../src/pack/manifest.js";
import type { SumAlgorithm } from "../../src/pack/sum-table.js";
import { compare } from "../base/compare.js";
import type { BuildFile } from "../base/file.js";

/** A file of the pack, with its other forms. */
export interface LinkedFile extends BuildFile {
  /** Its public form, where that differs. */
  readonly linked?: Content | undefined;
  /** A page with the default prefix in its slots. */
  readonly filled?: Content | undefined;
  /** How often visitors ask for its two forms. Where it is absent, often. */
  readonly demand?: Record<"byPath" | "linked", "often" | "seldom"> | undefined;
  /** Its deltas, by the SHA-256 of their dictionaries. */
  readonly deltas?: ReadonlyMap<string, Content> | undefined;
}

/** All that goes into a pack. */
export interface PackContents extends Manifest {
  /** In order of path. */
  readonly files: readonly LinkedFile[];
  /** A server's templates, by their paths in their own folder. */
  readonly views?: readonly BuildFile[];
}

/** Adds the sum table, if one is asked for, and sorts the files and their records. */
export function withSumTable(
  { files, links }: { files: readonly LinkedFile[]; links: Links },
  table: string,
  sum: SumAlgorithm | undefined,
): PackContents {
  const path = `sum.${sum}`;
  const file = { path, origin: "", content: bufferContent(Buffer.from(table)), executable: false, mtime: undefined };
  const sorted = <T extends { path: string }>(items: readonly T[], added: T): T[] =>
    [...items, ...(sum ? [added] : [])].sort((a, b) => compare(a.path, b.path));
  return { files: sorted(files, file), links: { ...links, files: sorted(links.files, { path, hash: links.hash }) } };
}
