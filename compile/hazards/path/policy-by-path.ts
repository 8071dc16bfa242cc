import { keepPaths, type PageRule } from "../rule.js";

/** A content policy that allows URLs by their paths would refuse their public names. */
export const policyByPath: PageRule =
  ({ cite }) =>
  ({ page, scanned, uses }) =>
    scanned.scan.pinsAll
      ? keepPaths(uses, cite(page.file, "-src", "the page's policy allows URLs by their paths"))
      : [];
