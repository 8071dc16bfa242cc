import { MIB } from "../../src/limits.js";
import { extensionOf } from "../../src/paths.js";
import type { Edit } from "../../src/text/splice.js";
import { components } from "../base/graph.js";
import { languageOf } from "../references/scanner.js";
import { type Edge, type InlinedImport, type Node, sourceMapOf } from "./node.js";

const BEFORE_URL = /@import\s*(?:url\(\s*)?["']?$/i;
const AFTER_URL =
  /^(?:[?#][^"')\s]*)?["']?\s*\)?\s*(layer(?:\(([^)]*)\))?(?![\w-]))?\s*(?:supports\(((?:[^()]|\([^()]*\))*)\))?([^;{}"'/]*);/i;
const OPAQUE = /\/\*[\s\S]*?\*\/|"(?:[^"\\\n]|\\[\s\S])*"|'(?:[^'\\\n]|\\[\s\S])*'|url\([^"')]*\)|\\[\s\S]/gi;
/** Where every browser follows an `@import`. After anything else, that depends on whether it finds the rule valid. */
const PREAMBLE =
  /^\ufeff?(?:[ \t\n\f\r]+|<!--|-->|@(?:charset|layer)\b[^;{}()[\]]*;)*(?:[ \t\n\f\r]+|@(?:import|charset)\b[^;{}]*(?:;|$))*/i;
/** A chain in which each sheet imports the next twice would double at every step. */
const MOST_BYTES = 4 * MIB;

/** Chooses the `@import` rules whose sheets go into the importer's public form, which saves visitors a round trip. */
export function planInlining(nodes: readonly Node[]): void {
  const isFree = (node: Node): boolean =>
    languageOf(node.file.path) === "css" && !node.inFolder && node.scanned?.encoding === "utf-8" && !sourceMapOf(node);
  const sizes = new Map<Node, number>();
  for (const group of components(nodes.filter(isFree), (node) => importedSheets(node).filter(isFree))) {
    const [sheet] = group as [Node];
    if (group.length > 1 || importedSheets(sheet).includes(sheet)) continue;
    const text = sheet.scanned?.text ?? "";
    const bare = bareOf(text);
    const rules = Array.from(bare.matchAll(/@import\b/gi), ({ index }) => index);
    const inlined: InlinedImport[] = [];
    let size = text.length;
    const mayInline = !/@namespace/i.test(bare) && (rules.at(-1) ?? 0) < preambleEnd(bare);
    // Every @import has to come before any rule, so only the last ones can give way.
    for (const start of mayInline ? rules.toReversed() : []) {
      const rule = ruleAt(start, sheet);
      const added = rule && sizes.get(rule.edge.target);
      if (!rule || added === undefined || size + added > MOST_BYTES) break;
      inlined.unshift(rule);
      size += added;
    }
    sheet.inlined = inlined;
    if (inlined.length === rules.length && isWhole(bare)) sizes.set(sheet, size);
  }
}

/** The edits that put the imported sheets in, once those have their public forms. */
export function inliningEdits({ inlined = [] }: Node): Edit[] {
  return inlined.map(({ start, end, edge, wrappers }) => {
    const css = edge.target.publicContent
      .bytes()
      .toString()
      .replace(/^\ufeff?(?:@charset[^;]*;)?/, "")
      .trimEnd();
    return { start, end, text: wrappers.map((prelude) => `${prelude}{`).join("") + css + "}".repeat(wrappers.length) };
  });
}

/** The sheets that a sheet is sure to import. */
export function importedSheets({ edges, scanned }: Node): Node[] {
  const isImport = ({ reference: { start } }: Edge): boolean =>
    BEFORE_URL.test(scanned?.text.slice(Math.max(start - 32, 0), start) ?? "");
  const imports = edges.filter((edge) => extensionOf(edge.target.file.path) === ".css" && isImport(edge));
  const end = preambleEnd(bareOf(scanned?.text.slice(0, imports.at(-1)?.reference.start ?? 0) ?? ""));
  return imports.filter(({ reference }) => reference.start <= end).map(({ target }) => target);
}

/** A sheet with spaces for its comments, and a filler for its strings, URLs and escapes. */
function bareOf(css: string): string {
  return css.replace(OPAQUE, (part) => (part.startsWith("/*") ? " " : "~").repeat(part.length));
}

function preambleEnd(bare: string): number {
  return PREAMBLE.exec(bare)?.[0].length ?? 0;
}

function ruleAt(start: number, { edges, scanned }: Node): InlinedImport | undefined {
  const text = scanned?.text ?? "";
  const edge = edges.find(({ reference }) => reference.start > start);
  if (!edge || BEFORE_URL.exec(text.slice(start, edge.reference.start))?.index !== 0) return undefined;
  const match = AFTER_URL.exec(text.slice(edge.reference.end, edge.reference.end + 1000));
  if (!match) return undefined;
  const [rest, layer, name = "", supports, media = ""] = match;
  const wrappers = [
    supports && `@supports (${supports})`,
    media.trim() && `@media ${media.trim()}`,
    layer && `@layer ${name}`,
  ];
  return {
    start,
    end: edge.reference.end + rest.length,
    edge,
    wrappers: wrappers.filter((prelude): prelude is string => Boolean(prelude)),
  };
}

/** The end of a file closes whatever is open, and inside another sheet nothing would. */
function isWhole(bare: string): boolean {
  let depth = 0;
  for (const [token] of bare.matchAll(/[{}()]|\/\*|["']|@namespace/gi)) {
    if (token === "{" || token === "(") depth++;
    else if ((token !== "}" && token !== ")") || --depth < 0) return false;
  }
  return (
    depth === 0 &&
    /(?:^|\}|@(?:import|layer|charset)[^;{}]*;)$/i.test(
      bare
        .trimEnd()
        .slice(-2000)
        .replace(/^\ufeff/, ""),
    )
  );
}
