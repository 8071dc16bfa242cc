import { baseNameOf, folderOf, joinPath } from "../../../src/paths.js";
import type { GraphRule } from "../rule.js";
import { keepsNeighbours } from "../rule.js";

const READS_STACK = /\.stack\b/;

/** A stack trace holds a script's own URL. Parcel's loader finds its folder there, and then the chunks that it names. */
export const readsStack: GraphRule = function* ({ files, cite }) {
  const paths = new Set(files.map(({ file }) => file.path));
  for (const script of files) {
    const { file, scanned } = script;
    const namesNeighbour = scanned?.scan.fileNames?.some(
      (name) => name !== baseNameOf(file.path) && paths.has(joinPath(folderOf(file.path), name)),
    );
    if (namesNeighbour && READS_STACK.test(scanned?.text ?? ""))
      yield keepsNeighbours(script, cite(file, READS_STACK, "it may find its own address in a stack trace"));
  }
};
