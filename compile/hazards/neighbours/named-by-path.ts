import { filesAskedByPath } from "../path/asked-by-path.js";
import { type GraphRule, keepsNeighbours } from "../rule.js";

/** Where a template asks for the public name of such a file, what it refers to still has the name that it was given. */
export const namedByPath: GraphRule = (graph) =>
  Array.from(filesAskedByPath(graph), ([vertex, evidence]) => keepsNeighbours(vertex, evidence));
