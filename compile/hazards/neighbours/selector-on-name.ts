import type { GraphRule } from "../rule.js";
import { keepsNeighbours } from "../rule.js";
/** A selector may look for a part of a file's URL: Leaflet finds its images through `link[href$="leaflet.css"]`. */
export const selectorOnName: GraphRule = function* ({ files, cite }) {
  const seen = new Set<string>();
  for (const { file, scanned } of files) {
    for (const { operator, value } of scanned?.scan.nameTests ?? []) {
      if ((operator !== "$" && operator !== "*") || seen.has(operator + value)) continue;
      seen.add(operator + value);
      const matches = (url: string): boolean => (operator === "$" ? url.endsWith(value) : url.includes(value));
      for (const found of files.filter((other) => matches(`/${other.file.path}`)))
        yield keepsNeighbours(found, cite(file, value, `"${value}" is looked for in its URL`));
    }
  }
};
