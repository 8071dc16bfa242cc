import type { Token } from "parse5";
import type { Edit } from "../../../src/text/splice.js";
import type { Markup } from "../../syntax/html-tree.js";

/** Stands for a text that the minifier is not to touch. */
const WORD = "\0";
/**
 * Stands for a tag's opening and name. The minifier nests elements by rules of its own: it drops the end tags that it
 * cannot match, adds `<colgroup>`, and slows down with each `<svg/>` or open element. A void element escapes all that.
 */
const TAG = "<br";
const STAND_IN = new RegExp(`${WORD}|${TAG}`, "g");

/** In text, the minifier fails at a `<`, and takes other spaces, such as U+00A0, for those of HTML. */
const MISREAD = /[<\0]|[^\S \t\n\f\r]+/g;
/** The minifier's time grows with the square of the length of a run of white space. */
const LONG_SPACE = /(?<![ \t\n\f\r])[ \t\n\f\r]{100}[ \t\n\f\r]*/g;
/** It does so with the number of a tag's attributes too. */
const MOST_PIECES = 1000;
const TAG_NAME = /^<\/?[^ \t\n\f\r/>]+/;
const SPACE = /^[ \t\n\f\r]+$/;
const TAG_END = /^[ \t\n\f\r]*\/?>$/;

/** A page as the minifier sees it, with stand-ins for all that it would get wrong. */
export class StandIns {
  readonly #html: string;
  readonly #shown: string[] = [];
  /** What each stand-in stands for. The minifier keeps their order, so they need no numbers. */
  readonly #hidden: string[] = [];
  #at = 0;
  /** Where the last tag ends, if nothing has been hidden since and it ends in a bare `>`. */
  #endOfLastTag = -1;

  /** `kept` are in order, and come back as they say. Of the comments, only `notes` are shown, and so removed. */
  constructor(html: string, markup: readonly Markup[], kept: readonly Edit[], notes: ReadonlySet<Markup>) {
    this.#html = html;
    let next = 0;
    const keepUpTo = (offset: number): void => {
      for (let part = kept[next]; part && part.start <= offset; part = kept[++next]) {
        this.#textUpTo(part.start);
        if (part.text !== "") this.#hide(part.text);
        this.#at = part.end;
      }
    };
    for (const token of markup) {
      const { startOffset, endOffset } = token.location as Token.Location;
      keepUpTo(startOffset);
      if (startOffset < this.#at) continue;
      this.#textUpTo(startOffset);
      const source = html.slice(startOffset, endOffset);
      if ("tagName" in token) this.#tag(source, token.location as Token.LocationWithAttributes);
      else if (notes.has(token) && isOrdinaryComment(source)) this.#shown.push(source);
      else this.#hide(source);
      this.#at = endOffset;
    }
    keepUpTo(html.length);
    this.#textUpTo(html.length);
  }

  /** What to give to the minifier. */
  get page(): string {
    return this.#shown.join("").replace(LONG_SPACE, " ");
  }

  /** Puts back what was hidden. */
  restore(minified: string): string {
    let index = 0;
    return minified.replace(STAND_IN, () => this.#hidden[index++] as string);
  }

  #hide(text: string, standIn = WORD): void {
    this.#endOfLastTag = -1;
    this.#hidden.push(text);
    this.#shown.push(standIn);
  }

  #textUpTo(end: number): void {
    const text = this.#html.slice(this.#at, end).replace(MISREAD, (found) => {
      this.#hidden.push(found);
      return WORD;
    });
    this.#shown.push(text);
  }

  /** The minifier rewrites attributes whatever its options, as `defer` to `defer="defer"`, so it sees only their gaps. */
  #tag(source: string, { startOffset, attrs = {} }: Token.LocationWithAttributes): void {
    const name = TAG_NAME.exec(source)?.[0] ?? "";
    const places = Object.values(attrs).sort((a, b) => a.startOffset - b.startOffset);
    // Where each piece starts and ends. Those with one space between them are one piece, which saves much time.
    const pieces: [number, number][] = [];
    let piece: [number, number] = [0, name.length];
    for (const place of places) {
      const [start, end] = [place.startOffset - startOffset, place.endOffset - startOffset];
      const gap = source.slice(piece[1], start);
      if (gap === " " || !SPACE.test(gap)) piece[1] = end;
      else {
        pieces.push(piece);
        piece = [start, end];
      }
    }
    const rest = source.slice(piece[1]);
    // A slash would become a part of a value that has no quotes.
    const needsSpace = places.length > 0 && rest.endsWith("/>") && !/["']/.test(source[piece[1] - 1] ?? "");
    if (!TAG_END.test(rest) || pieces.length > MOST_PIECES) {
      this.#hide(source);
      return;
    }
    // Tags that touch have nothing between them to minify, so they share a stand-in, which saves time.
    if (pieces.length === 0 && rest === ">" && this.#endOfLastTag === startOffset) {
      this.#hidden.push(`${this.#hidden.pop()}>${source.slice(0, -1)}`);
      this.#endOfLastTag += source.length;
      return;
    }
    let from = 0;
    for (const [start, end] of [...pieces, piece]) {
      this.#shown.push(source.slice(from, start));
      const space = needsSpace && end === piece[1] && rest !== "/>" ? " " : "";
      this.#hide(source.slice(start, end) + space, start === 0 ? TAG : WORD);
      from = end;
    }
    this.#shown.push(rest);
    if (rest === ">") this.#endOfLastTag = startOffset + source.length;
  }
}

/** Whether the minifier ends a comment where a browser does, and takes it for no condition or marker. */
function isOrdinaryComment(source: string): boolean {
  return source.startsWith("<!--") && !source.includes("htmlmin:") && /[^\]]-->$/.test(source);
}
