import { type GraphRule, keepsNeighbours } from "../rule.js";

/** A relative link to a page is never rewritten, so it works only from beside that page. */
export const linksToPage: GraphRule = function* ({ files, cite }) {
  for (const file of files.filter(({ staysAtPath }) => !staysAtPath)) {
    const link = file.edges.find(
      ({ reference, target }) =>
        (target.staysAtPath || reference.kind === "navigation") && !reference.path.startsWith("/"),
    );
    if (link) yield keepsNeighbours(file, cite(file.file, link.reference.path, "it has a relative link to a page"));
  }
};
