import { escapeHtml } from "../../src/text/html-escape.js";

/** A tag at the start of a line, after a colon, or inside text, up to its attributes. */
const TAG = /(?:^\s*|:\s+|#\[)([a-z][\w-]*|(?=[.#][\w-]))(?:[.#][\w-]+)*\(/g;
const STRING = String.raw`'(?:\\.|[^\\'])*'|"(?:\\.|[^\\"])*"|\x60[^\x60]*\x60`;
const PIECE = new RegExp(`${STRING}|[()]`, "g");
const ATTRIBUTE = new RegExp(String.raw`(?<![\w:@.-])([\w:@-]+)\s*!?=\s*(?:(${STRING})(\s*[+.?])?)?|${STRING}`, "g");

/**
 * The tags of a Pug template that have attributes or hold code, as HTML. Only their URLs matter, so nothing is nested.
 * Pug's own lexer is not used, since it refuses a whole file for a line that only the project's plugins understand.
 */
export function markupOfPug(source: string, computed: string): string {
  const lines = source.split(/\r\n?|\n/);
  const markup: string[] = [];
  for (let at = 0; at < lines.length; at++) {
    const depth = (lines[at] as string).search(/\S/);
    const takeBlock = (): string => {
      const first = at + 1;
      while (at + 1 < lines.length && !/\S/.test((lines[at + 1] as string).slice(0, depth + 1))) at++;
      return lines.slice(first, at + 1).join("\n");
    };
    let line = lines[at] as string;
    if (/^\s*\/\//.test(line)) takeBlock();
    if (/^\s*(?:\|\s*)?</.test(line)) markup.push(line);
    if (depth < 0 || /^\s*(?:\/\/|[<=-]|!=)/.test(line)) continue;

    const bare = /^\s*(script|style)\.\s*$/.exec(line)?.[1];
    if (bare) markup.push(`<${bare}>${takeBlock()}</${bare}>`);
    TAG.lastIndex = 0;
    for (let tag = TAG.exec(line); tag; tag = TAG.exec(line)) {
      let end = closingOf(line, TAG.lastIndex);
      for (let more = 0; end < 0 && more < 40 && at + 1 < lines.length; more++) {
        line += `\n${lines[++at]}`;
        end = closingOf(line, TAG.lastIndex);
      }
      if (end < 0) break;
      const name = tag[1] || "div";
      const code = /^(?:script|style)$/.test(name) && line.slice(end + 1).trim() === "." ? takeBlock() : "";
      markup.push(`<${name}${attributesOf(line.slice(TAG.lastIndex, end), computed)}>${code}</${name}>`);
      TAG.lastIndex = end;
    }
  }
  return markup.join("\n");
}

function closingOf(text: string, start: number): number {
  let depth = 1;
  for (const { 0: piece, index } of text.slice(start).matchAll(PIECE)) {
    depth += piece === "(" ? 1 : piece === ")" ? -1 : 0;
    if (depth === 0) return start + index;
  }
  return -1;
}

function attributesOf(list: string, computed: string): string {
  const attributes = [...list.matchAll(ATTRIBUTE)].flatMap(([, name, text, more]) => {
    if (name === undefined) return [];
    // What is added to a query or a fragment does not change the file that is named.
    const isKnown = text && (!more || (more.endsWith("+") && /[?#]/.test(text)));
    return ` ${name}="${isKnown ? escapeHtml(text.slice(1, -1)) : ""}${text && !more ? "" : computed}"`;
  });
  return attributes.join("");
}
