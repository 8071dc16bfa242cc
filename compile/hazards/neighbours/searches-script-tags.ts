import { importersOf } from "../../references/graph.js";
import type { GraphRule } from "../rule.js";
import { keepsNeighbours } from "../rule.js";
/** A module that searches the page's script tags for its folder finds the tag of the module that imported it. */
export const searchesScriptTags: GraphRule = function* ({ files, cite }) {
  for (const searcher of files.filter(({ scanned }) => scanned?.scan.looksForItsTag)) {
    for (const importer of importersOf([searcher], files)) {
      if (importer === searcher) continue;
      yield keepsNeighbours(
        importer,
        cite(searcher.file, /\.src\b/, "a module that it imports searches the page's script tags"),
      );
    }
  }
};
