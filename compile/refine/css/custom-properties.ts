import type { Edit } from "../../../src/text/splice.js";
import { editText, shiftSourceMap } from "../../base/text-edits.js";

const OPAQUE = String.raw`/\*[\s\S]*?(?:\*/|$)|"(?:[^"\\\n]|\\[\s\S])*"?|'(?:[^'\\\n]|\\[\s\S])*'?|url\((?!\s*["'])[^)]*\)?|\\[\s\S]`;
const DECLARATION = new RegExp(String.raw`${OPAQUE}|(?<name>--(?<=(?:[{;}]|\*/|^)\s*--)[\w-]+\s*:\s*)`, "gi");
const IN_VALUE = new RegExp(`${OPAQUE}|[{}()[\\];!]`, "gi");
const HIDDEN = /zassetsValue([0-9a-f]+)_/g;

/**
 * Spells each custom property's value as one word, which esbuild cannot change.
 * A script may read the value as text, and then 1.10 is not 1.1, nor 1000ms 1s.
 */
export function hideCustomProperties(css: string): string {
  const edits: Edit[] = [];
  DECLARATION.lastIndex = 0;
  for (let match = css.includes("--") && DECLARATION.exec(css); match; match = DECLARATION.exec(css)) {
    if (!match.groups?.name) continue;
    const start = DECLARATION.lastIndex;
    const end = endOfValue(css, start);
    if (end === undefined) break;
    const value = css.slice(start, end).trimEnd();
    DECLARATION.lastIndex = start + value.length;
    // Other characters have to be escaped, and a word has nothing that could change.
    if (/[^\t\n -~]|^[a-z]*$|^zassetsValue/.test(value)) continue;
    const lineBreaks = value.replace(/[^\n]/g, "");
    edits.push({
      start,
      end: start + value.length,
      text: `zassetsValue${Buffer.from(value).toString("hex")}_${lineBreaks}`,
    });
  }
  return editText(css, edits);
}

/** Puts the values back. Where there is a source map, each goes on one line. */
export function showCustomProperties(code: string, map: string): { code: string; map: string } {
  const edits = Array.from(code.matchAll(HIDDEN), ({ 0: word, 1: hex = "", index }): Edit => {
    const value = Buffer.from(hex, "hex").toString();
    return {
      start: index,
      end: index + word.length,
      text: map ? value.replace(/\\\n/g, "").replaceAll("\n", " ") : value,
    };
  });
  return { code: editText(code, edits), map: map && shiftSourceMap(map, code, edits) };
}

/** Where a value ends. One that is never closed is left to esbuild to report. */
function endOfValue(css: string, start: number): number | undefined {
  let depth = 0;
  IN_VALUE.lastIndex = start;
  for (let match = IN_VALUE.exec(css); match; match = IN_VALUE.exec(css)) {
    const [token] = match;
    if (depth === 0 && [";", "!", "}"].includes(token)) return match.index;
    if (["{", "(", "["].includes(token)) depth++;
    if (["}", ")", "]"].includes(token)) depth--;
  }
  return undefined;
}
