import { modulesWith } from "../../references/graph.js";
import { MAKES_REQUESTS } from "../../references/mentions.js";
import type { GraphRule } from "../rule.js";
import { keepsNeighbours } from "../rule.js";
/** In a worker, `fetch("data.json")` is relative to the worker's own address. */
export const workerFetches: GraphRule = function* ({ files, cite }) {
  const started = files.flatMap(({ edges }) => edges.filter(({ reference }) => reference.kind === "own-url"));
  for (const worker of new Set(started.map(({ target }) => target))) {
    const fetcher = modulesWith(worker).find(({ scanned }) => scanned?.scan.fetches);
    if (fetcher)
      yield keepsNeighbours(
        worker,
        cite(fetcher.file, MAKES_REQUESTS, "as a worker, it makes requests from its own address"),
      );
  }
};
