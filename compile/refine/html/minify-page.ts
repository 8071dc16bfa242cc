import { minify } from "html-minifier-terser";
import { messageOf } from "../../../src/errors.js";
import type { Edit } from "../../../src/text/splice.js";
import type { Position } from "../../base/diagnostics.js";
import { positionAt } from "../../base/diagnostics.js";
import { fingerprint } from "../../base/disk.js";
import { remembered } from "../../base/lists.js";
import { editText } from "../../base/text-edits.js";
import type { Sighting } from "../../hazards/rule.js";
import { preformattedBy, shownWhiteSpace } from "../../hazards/white-space.js";
import type { CodeSettings } from "../../options/settings.js";
import {
  attributeOf,
  childrenOf,
  contentSpanOf,
  elementsOf,
  type HtmlElement,
  holdsHashes,
  isFragment,
  parseHtml,
  policyOf,
  scriptTypeOf,
} from "../../references/html-tree.js";
import type { Span } from "../../references/reference.js";
import { minifyCss } from "../css/minify-css.js";
import { minifyScript } from "../script/minify-script.js";
import { firstDifference } from "./same-page.js";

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

const VERBATIM_TAGS = /^(?:pre|textarea|script|style|xmp|listing|plaintext|iframe|noembed|noframes|code|text)$|-/;

/** A page to minify. It is plain data, as is the outcome, so that another thread can do the work. */
export interface PageTask {
  readonly html: string;
  readonly settings: CodeSettings;
  readonly preformatted: readonly string[];
}

/** What became of a page. */
export interface PageOutcome {
  page?: string | undefined;
  warning?: Position & { message: string };
  readonly kept: Sighting[];
}

/** The pages of a site mostly hold the same few pieces of code. */
const minifiedCode = new Map<string, Promise<string>>();
const MOST_REMEMBERED = 500;

/** Minifies a page. There is none in the outcome where the result cannot be shown to be the same page. */
export async function minifyPage({ html, settings, preformatted }: PageTask): Promise<PageOutcome> {
  const outcome: PageOutcome = { kept: [] };
  outcome.page = await minifiedText(html, settings, preformatted, outcome);
  return outcome;
}

async function minifiedText(
  html: string,
  settings: CodeSettings,
  preformatted: readonly string[],
  outcome: PageOutcome,
): Promise<string | undefined> {
  const warn = (message: string, position: Position): void => {
    outcome.warning = { message, ...position };
  };
  const document = parseHtml(html);
  if (document.isFlattened) return undefined;
  const sheets = [...elementsOf(document)].flatMap((element) =>
    element.tagName === "style" ? contentOf(html, element) : [],
  );
  const selectors = new Set([...preformatted, ...sheets.flatMap(preformattedBy)]);
  const isVerbatim = (element: HtmlElement): boolean => {
    if (isAlwaysVerbatim(element)) return true;
    const seen = shownWhiteSpace(element, selectors);
    if (seen) outcome.kept.push(seen);
    return seen !== undefined;
  };
  // A script may read text as Markdown, TeX or source, and so may the page that takes in a fragment.
  const keepsLines = /<script\b/i.test(html) || isFragment(html);
  const mayEditCode = !holdsHashes(policyOf(document));

  // What must not be touched is taken out, and put back afterwards.
  let token = "zassetskept";
  while (html.includes(token)) token += "x";
  const kept: string[] = [];
  const edits: Edit[] = [];
  const keep = (span: Span, text: string): void => {
    edits.push({ ...span, text: `${token}${kept.length}x` });
    kept.push(text);
  };
  const seen = new Set<number | undefined>();
  for (const element of elementsOf(document, (parent) => !isVerbatim(parent))) {
    // The parser repeats an element that is left open, such as <a>, with the same position.
    const at = element.sourceCodeLocation?.startOffset;
    if (at !== undefined && seen.has(at)) continue;
    seen.add(at);
    for (const span of attributeSpansOf(element, html)) keep(span, html.slice(span.start, span.end));
    if (!isVerbatim(element)) {
      for (const span of keepsLines ? linesIn(element, html) : []) keep(span, html.slice(span.start, span.end));
      continue;
    }
    const span = contentSpanOf(element);
    if (!span || /^(?:html|head|body)$/.test(element.tagName)) return undefined;
    const content = contentOf(html, element);
    if (content !== "") keep(span, mayEditCode ? await minifyCodeOnce(element, content, settings) : content);
  }
  edits.sort((a, b) => a.start - b.start);
  if (edits.some((edit, index) => edit.start < (edits[index - 1]?.end ?? 0))) return undefined;

  const skeleton = editText(html, edits);
  const restore = (text: string): string =>
    text.replace(new RegExp(`${token}(\\d+)x`, "g"), (_, index: string) => kept[Number(index)] as string);
  let minified: string;
  try {
    minified = await minify(skeleton, {
      collapseWhitespace: true,
      // Whether an element is inline is for CSS to say, so a space between two is never dropped.
      conservativeCollapse: true,
      removeComments: true,
      ignoreCustomComments: [...MEANINGFUL_COMMENTS, ...openersIn(html)],
      caseSensitive: true,
      keepClosingSlash: true,
      includeAutoGeneratedTags: false,
    });
  } catch (error) {
    const rest = restore(messageOf(error))
      .replace(/^Parse Error: /, "")
      .slice(0, 40);
    const position = positionAt(html, Math.max(html.indexOf(rest), 0));
    warn(
      "the minifier cannot parse the HTML here, so the page is packed unchanged. Fix it to have it minified.",
      position,
    );
    return undefined;
  }
  const difference = firstDifference(skeleton, minified);
  if (difference === undefined) return restore(minified);
  // A partial's tags need not balance, and nothing is wrong with it.
  if (/<!doctype|<html/i.test(html) && /<\/html>/i.test(html)) {
    warn("minifying would change the page here, so it is packed unchanged. Look for a stray or unclosed tag.", {
      line: lineIn(html, edits, difference),
    });
  }
  return undefined;
}

/** A comment that a later `<!--/name-->` closes marks out a part of the page. */
function openersIn(html: string): RegExp[] {
  const names = new Set(Array.from(html.matchAll(/<!--\s*\/([\w:-]+)\s*-->/g), (match) => match[1]));
  return [...names].map((name) => new RegExp(`^\\s*${name}(?![\\w-])`));
}

/** The minifier rewrites attributes whatever its options: `defer` to `defer="defer"`, a viewport's `1.0` to `1`. */
function attributeSpansOf(element: HtmlElement, html: string): Span[] {
  return Object.entries(element.sourceCodeLocation?.attrs ?? {})
    .filter(([name, { endOffset }]) => !/["'<=]/.test(name) && /[\s/>]/.test(html[endOffset] ?? ""))
    .map(([, { startOffset, endOffset }]) => ({ start: startOffset, end: endOffset }));
}

/** The text that an element holds itself, if any of it goes on over a line break. */
function linesIn(element: HtmlElement, html: string): Span[] {
  const spans = childrenOf(element).flatMap(({ nodeName, sourceCodeLocation: place }) =>
    nodeName === "#text" && place ? { start: place.startOffset, end: place.endOffset } : [],
  );
  // The parser adds what follows </body> to the text before it.
  const textOf = ({ start, end }: Span): string => html.slice(start, end).replace(/<\/(?:body|html)[\s\S]*/i, "");
  return spans.some((span) => textOf(span).trim().includes("\n")) ? spans : [];
}

function contentOf(html: string, element: HtmlElement): string {
  const span = contentSpanOf(element);
  return span ? html.slice(span.start, span.end) : "";
}

function minifyCodeOnce(element: HtmlElement, code: string, settings: CodeSettings): Promise<string> {
  if (element.tagName !== "script" && element.tagName !== "style") return Promise.resolve(code);
  if (minifiedCode.size >= MOST_REMEMBERED) minifiedCode.clear();
  const key = fingerprint(JSON.stringify([element.namespaceURI, element.tagName, element.attrs, settings, code]));
  return remembered(minifiedCode, key, () => minifyCode(element, code, settings));
}

/** Code that does not parse stays as it is: the browser will treat it as it did. */
async function minifyCode(element: HtmlElement, code: string, settings: CodeSettings): Promise<string> {
  if (!element.namespaceURI.endsWith("xhtml")) return code;
  if (element.tagName === "style" && /^(?:text\/css)?$/i.test(attributeOf(element, "type") ?? "")) {
    const result = await minifyCss(code, "inline.css", settings);
    return result.doubt || attributeOf(element, "contenteditable") !== undefined ? code : result.code.trim();
  }
  if (element.tagName !== "script" || !["classic", "module"].includes(scriptTypeOf(element))) return code;
  const result = await minifyScript(code, "inline.js", settings).catch(() => undefined);
  // These change where the HTML parser ends the script, and minifying may have joined one from parts.
  return result === undefined || /<!--|<\/?script/i.test(result.code) ? code : result.code.trim();
}

/** The line in `html` of a line of its skeleton. */
function lineIn(html: string, edits: readonly Edit[], skeletonLine: number): number {
  let line = skeletonLine;
  for (const { start, end } of edits) {
    if ((positionAt(html, start).line as number) >= line) break;
    line += html.slice(start, end).split("\n").length - 1;
  }
  return line;
}

/** Whether an element's content is not for the minifier, whatever any stylesheet says. */
function isAlwaysVerbatim(element: HtmlElement): boolean {
  // The minifier would write out the <colgroup> that a bare <col> implies.
  const impliesColumns = childrenOf(element).some(
    (child) => child.nodeName === "colgroup" && !child.sourceCodeLocation,
  );
  return impliesColumns || VERBATIM_TAGS.test(element.tagName);
}
