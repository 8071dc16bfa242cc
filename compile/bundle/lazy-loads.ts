import type { Edit } from "../../src/text/splice.js";
import { GAP } from "../base/script-text.js";
import { LOADER_NAME } from "../references/lazy-loader.js";
import type { ChunkGraph } from "./chunk-graph.js";
import type { Styles } from "./styles/plan.js";

const LAZY_IMPORT = new RegExp(String.raw`\bimport\(${GAP}["\x60]\./(__zassets_\w+__\.js)["\x60]\s*\)`, "g");

/** The edits that make each `import()` in an output wait for its module's CSS, and fetch that module's chunks beside it. */
export function lazyLoadEdits(text: string, output: string, chunks: ChunkGraph, styles: Styles): Edit[] {
  if (chunks.loadedBy(output).length === 0) return [];
  const present = new Set(chunks.withImports(output));
  return [...text.matchAll(LAZY_IMPORT)].flatMap(({ 0: call, 1: target = "", index }) => {
    const sheets = styles.plan.ofLazy.get(target) ?? [];
    const missing = chunks.withImports(target).filter((chunk) => !present.has(chunk));
    // Without CSS to wait for, the import itself asks for its module at once.
    const load = loaderCall(sheets, sheets.length > 0 ? missing : missing.filter((chunk) => chunk !== target), styles);
    const end = index + call.length;
    return load
      ? [
          { start: index, end: index, text: `${load}.then(()=>` },
          { start: end, end, text: ")" },
        ]
      : [];
  });
}

/** The call that loads stylesheets and chunks; undefined where there are none. */
export function loaderCall(
  sheets: readonly number[],
  chunks: readonly string[],
  { marks }: Styles,
): string | undefined {
  const urls = [...sheets.map((file) => `__zassets_sheet${file}__`), ...chunks];
  if (urls.length === 0) return undefined;
  const lists = sheets.some((file) => marks.has(file)) ? [urls, sheets.map((file) => marks.get(file) ?? "")] : [urls];
  return `${LOADER_NAME}(${lists.map((list) => JSON.stringify(list)).join(",")})`;
}
