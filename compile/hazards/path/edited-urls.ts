import { extensionOf } from "../../../src/paths.js";
import type { Use } from "../../references/page-uses.js";
import type { PageRule } from "../rule.js";
import { keepPaths } from "../rule.js";
/** Code that makes one URL out of another, as a rollover or a theme switch does, needs the URL as it was written. */
export const editedUrls: PageRule = ({ cite }) =>
  function* ({ page, scripts, uses }) {
    const code = [page, ...scripts];
    const isSheet = ({ path }: Use): boolean => extensionOf(path) === ".css";
    const images = code.find(({ scanned }) => scanned?.scan.editsImageUrls);
    if (images) {
      const evidence = cite(images.file, /\bsrc\b[^;]{0,8}replace/, "code makes one image's URL out of another's");
      yield* keepPaths(
        uses.filter((use) => !use.isCode && !isSheet(use)),
        evidence,
      );
    }
    const sheets = code.find(({ scanned }) => scanned?.scan.editsSheetUrls);
    if (sheets) {
      const evidence = cite(sheets.file, /\bhref\b[^;]{0,8}replace/, "code makes one sheet's URL out of another's");
      yield* keepPaths(uses.filter(isSheet), evidence);
    }
  };
