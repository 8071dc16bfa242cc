import { factOf, factsOf } from "../../base/facts.js";
import { reachable } from "../../base/graph.js";
import { keepPaths, type PageRule } from "../rule.js";

/** A selector such as `img[src^="icons/"]` matches a URL only as it was written. */
export const selectorOnUrl: PageRule = ({ files, cite }) => {
  const testers = files.filter((file) => factOf(file, "selector"));
  return function* ({ page, scripts, uses }) {
    if (testers.length === 0) return;
    // A theme switch may bring in any sheet.
    const switchesSheets = [page, ...scripts].some((code) => factOf(code, "edits-sheet-url"));
    const used = reachable([page], (file) =>
      file.staysAtPath && file !== page ? [] : file.edges.map(({ target }) => target),
    );
    for (const tester of switchesSheets ? testers : testers.filter((each) => used.has(each))) {
      for (const fact of factsOf(tester, "selector")) {
        const { detail: operator, value } = fact;
        const matches = (url: string): boolean =>
          operator === "^" ? url.startsWith(value) : operator === "" && url === value;
        const matched = uses.filter(({ isCode, reference }) => !isCode && matches(reference.path));
        if (matched.length > 0)
          yield* keepPaths(matched, cite(tester.file, fact, "a selector matches its URL as it is written"));
      }
    }
  };
};
