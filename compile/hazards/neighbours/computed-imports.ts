import type { GraphRule } from "../rule.js";
import { keepsNeighbours } from "../rule.js";
/** A browser runs a module once for each URL. A computed import can reach any module, so all use their folder URLs. */
export const computedImports: GraphRule = ({ files, cite }) => {
  const importer = files.find(({ staysAtPath, scanned }) => !staysAtPath && scanned?.scan.importsUnknown);
  if (!importer) return [];
  const evidence = cite(
    importer.file,
    /\bimport\s*\(\s*(?!["'][^"']*["']\s*\))|import\.meta\.resolve/,
    "an import with a computed name may reach it",
  );
  return files.filter(({ isModule }) => isModule).map((module) => keepsNeighbours(module, evidence));
};
