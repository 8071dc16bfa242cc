import type { Token } from "parse5";
import type { Edit } from "../../../src/text/splice.js";
import type { Markup } from "../../references/html-tree.js";

/** Comments that mean something: licences, conditions, server includes, and the markers of frameworks. */
const MEANINGFUL_COMMENTS = [
  /^[!#[]|^<!\[/,
  /^\s*$/,
  /^\s*\/?(?:ko\b|lit-)/,
  /^\s*(?:directive|esi):/,
  /^\S*[^\sa-z]\S*$/i,
  /^\s*\.(?:slide|element):/,
  /@license|@preserve/,
  // People leave a space after the opening, and write no `name:value`, `/name` or data.
  /^[^\s<][\s\S]*[=:{}|#]/,
  /^\s*(?:\/[a-z]|[\w-]+:[\w{]|[{@$])/i,
];

const UNTIDY_SPACE = /[\t\n\f\r][ \t\n\f\r]*| [ \t\n\f\r]+/g;
const UNTIDY_TAG = /[\t\n\f\r]| {2}| \/?>$/;
const VALUE_OR_SPACE = /=[ \t\n\f\r]*(?:"[^"]*"|'[^']*')|[ \t\n\f\r]+/g;

/**
 * A page without its prose comments, and with each run of white space as one space. Whether an element is inline is
 * for CSS to say, so no space between two is dropped. `kept` are in order, and are written as they say.
 */
export function collapse(html: string, markup: readonly Markup[], kept: readonly Edit[]): string {
  const meaningful = [...MEANINGFUL_COMMENTS, ...openersIn(html)];
  const parts: string[] = [];
  /** The text since the last markup that stays. */
  let text = "";
  let at = 0;
  const write = (start: number, end: number, part: string | undefined): void => {
    text += html.slice(at, start);
    at = end;
    if (part === undefined) return;
    parts.push(text.replace(UNTIDY_SPACE, " "), part);
    text = "";
  };

  let next = 0;
  const writeKeptUpTo = (offset: number): void => {
    for (let span = kept[next]; span && span.start <= offset; span = kept[++next])
      write(span.start, span.end, span.text);
  };
  for (const token of markup) {
    const { startOffset, endOffset } = token.location as Token.Location;
    writeKeptUpTo(startOffset);
    if (startOffset < at) continue;
    const source = html.slice(startOffset, endOffset);
    if (!("data" in token)) write(startOffset, endOffset, tidyTag(source));
    else write(startOffset, endOffset, isProse(source, token.data, meaningful) ? undefined : source);
  }
  writeKeptUpTo(html.length);
  write(html.length, html.length, "");
  return parts.join("");
}

function isProse(source: string, data: string, meaningful: readonly RegExp[]): boolean {
  return source.startsWith("<!--") && source.endsWith("-->") && !meaningful.some((pattern) => pattern.test(data));
}

function tidyTag(tag: string): string {
  if (!UNTIDY_TAG.test(tag) || tag.startsWith("<!")) return tag;
  const spaced = tag.replace(VALUE_OR_SPACE, (found) => (found.startsWith("=") ? found : " "));
  // A slash would become a part of a value that has no quotes.
  return /=\s*[^\s"']\S* \/>$/.test(spaced) ? spaced : spaced.replace(/ (\/?>)$/, "$1");
}

/** A comment that a later `<!--/name-->` closes marks out a part of the page. */
function openersIn(html: string): RegExp[] {
  const names = new Set(Array.from(html.matchAll(/<!--\s*\/([\w:-]+)\s*-->/g), (match) => match[1]));
  return [...names].map((name) => new RegExp(`^\\s*${name}(?![\\w-])`));
}
