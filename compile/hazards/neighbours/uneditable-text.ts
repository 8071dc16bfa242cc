import { type GraphRule, keepsNeighbours } from "../rule.js";

/** The references in a text whose encoding is unknown cannot be rewritten. */
export const uneditableText: GraphRule = ({ files, cite }) =>
  files
    .filter(({ scanned }) => scanned && scanned.encoding === undefined && scanned.scan.references.length > 0)
    .map((text) => keepsNeighbours(text, cite(text.file, "", "its encoding is unknown, so its references stay")));
