import { minify, type Options } from "html-minifier-terser";
import type { Token } from "parse5";
import type { Edit } from "../../../src/text/splice.js";
import type { Position } from "../../base/diagnostics.js";
import { fingerprint } from "../../base/disk.js";
import { remembered } from "../../base/lists.js";
import type { Sighting } from "../../hazards/rule.js";
import { preformattedBy, shownWhiteSpace } from "../../hazards/white-space.js";
import type { CodeSettings } from "../../options/settings.js";
import type { Scan, Span } from "../../references/reference.js";
import { scanText } from "../../references/scanner.js";
import {
  attributeOf,
  childrenOf,
  contentSpanOf,
  elementsOf,
  type HtmlElement,
  type HtmlNode,
  holdsHashes,
  isFragment,
  type Markup,
  parseHtml,
  parseWithMarkup,
  policyOf,
  scriptTypeOf,
} from "../../syntax/html-tree.js";
import { readInlineScript } from "../../syntax/read-script.js";
import { minifyCss } from "../css/minify-css.js";
import { minifyScript } from "../script/minify-script.js";
import { notesAmong } from "./comments.js";
import { ignoredParts } from "./ignored.js";
import { firstDifference } from "./same-page.js";
import { StandIns } from "./stand-ins.js";

const OPTIONS: Options = {
  collapseWhitespace: true,
  // Whether an element is inline is for CSS to say, so no space between two is dropped.
  conservativeCollapse: true,
  keepClosingSlash: true,
  removeComments: true,
  // What has to stay is hidden already, and the search for fragments is not linear.
  ignoreCustomComments: [],
  ignoreCustomFragments: [],
};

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
  /** What that page refers to. It is found here, where the page has been parsed anyway. */
  scan?: Scan;
  warning?: Position & { message: string };
  readonly kept: Sighting[];
}

/** The pages of a site mostly hold the same few pieces of code. */
const minifiedCode = new Map<string, Promise<string>>();
const MOST_REMEMBERED = 500;

/** Minifies a page. There is none in the outcome where the result cannot be shown to be the same page. */
export async function minifyPage(task: PageTask): Promise<PageOutcome> {
  const outcome: PageOutcome = { kept: [] };
  outcome.page = await minifiedText(task, outcome);
  return outcome;
}

async function minifiedText(task: PageTask, outcome: PageOutcome): Promise<string | undefined> {
  const { html } = task;
  const { document, markup } = parseWithMarkup(html);
  if (document.isFlattened) return undefined;
  // A script may read comments, or text as Markdown, TeX or source, and so may the page that takes in a fragment.
  const isSeenByCode = /<script\b/i.test(html) || isFragment(html);
  const comments = markup.filter((token) => "data" in token);
  const parts = await keptParts(document, task, isSeenByCode, outcome);
  const kept = parts && outermost([...ignoredParts(html, comments), ...parts]);
  if (!kept) return undefined;
  const broken = brokenTag(markup, kept);
  if (broken) {
    const message = "the minifier cannot parse this tag, so the page is packed unchanged. Look for a stray < or quote.";
    outcome.warning = { message, line: broken.startLine };
    return undefined;
  }

  const standIns = new StandIns(html, markup, kept, notesAmong(comments, isSeenByCode));
  const minified = standIns.restore(await minify(standIns.page, OPTIONS));
  const result = parseHtml(minified);
  const at = firstDifference(document, result);
  if (at !== undefined) {
    outcome.kept.push({ keeps: "bytes", at, phrase: "a browser would build another page once it is minified" });
    return undefined;
  }
  outcome.scan = await scanText(minified, "html", result);
  return minified;
}

/** The parts that lie in no other, in order. Undefined if two overlap. */
function outermost(parts: Edit[]): Edit[] | undefined {
  const outer: Edit[] = [];
  for (const part of parts.sort((a, b) => a.start - b.start || b.end - a.end)) {
    const end = outer.at(-1)?.end ?? 0;
    if (part.start >= end) outer.push(part);
    else if (part.end > end) return undefined;
  }
  return outer;
}

/** The first tag outside `kept` that has a quote or `<` in an attribute's name. */
function brokenTag(markup: readonly Markup[], kept: readonly Span[]): Token.Location | undefined {
  let next = 0;
  for (const token of markup) {
    if (!("attrs" in token && token.location && token.attrs.some(({ name }) => /["'<]/.test(name)))) continue;
    const at = token.location.startOffset;
    while ((kept[next]?.end ?? Infinity) <= at) next++;
    if ((kept[next]?.start ?? Infinity) > at) return token.location;
  }
  return undefined;
}

/** The parts whose white space has to stay, with inline code minified. Undefined if that is the whole page. */
async function keptParts(
  document: HtmlNode,
  task: PageTask,
  keepsLines: boolean,
  outcome: PageOutcome,
): Promise<Edit[] | undefined> {
  const { html, settings, preformatted } = task;
  const sheets = /<style\b/i.test(html) ? elementsOf(document).filter(({ tagName }) => tagName === "style") : [];
  const selectors = new Set([...preformatted, ...sheets.flatMap((sheet) => preformattedBy(contentOf(html, sheet)))]);
  const verbatim = new Set<HtmlElement>();
  const elements = elementsOf(document, (element) => {
    const isAlways = VERBATIM_TAGS.test(element.tagName);
    const seen = isAlways ? undefined : shownWhiteSpace(element, selectors);
    if (seen) outcome.kept.push(seen);
    if (isAlways || seen) verbatim.add(element);
    return !verbatim.has(element);
  });
  const mayEditCode = !holdsHashes(policyOf(document));

  const kept: Edit[] = [];
  const starts = new Set<number>();
  for (const element of elements) {
    // The parser repeats an element that is left open, such as <a>, with the same position.
    const at = element.sourceCodeLocation?.startOffset;
    if (at !== undefined && starts.has(at)) continue;
    if (at !== undefined) starts.add(at);
    if (!verbatim.has(element)) {
      for (const span of keepsLines ? linesIn(element, html) : [])
        kept.push({ ...span, text: html.slice(span.start, span.end) });
      continue;
    }
    const span = contentSpanOf(element);
    if (!span || /^(?:html|head|body)$/.test(element.tagName)) return undefined;
    const content = html.slice(span.start, span.end);
    if (content !== "")
      kept.push({ ...span, text: mayEditCode ? await minifyCodeOnce(element, content, settings) : content });
  }
  return kept;
}

/** The text that an element holds itself, if any of it goes on over a line break. */
function linesIn(element: HtmlElement, html: string): Span[] {
  const texts = childrenOf(element).filter((child) => "value" in child);
  if (!texts.some(({ value }) => value.trim().includes("\n"))) return [];
  const spans = texts.flatMap(({ sourceCodeLocation: place }) =>
    place ? { start: place.startOffset, end: place.endOffset } : [],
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
  const result = await minifyScript(code, "inline.js", settings, await readInlineScript(code)).catch(() => undefined);
  // These change where the HTML parser ends the script, and minifying may have joined one from parts.
  return result === undefined || /<!--|<\/?script/i.test(result.code) ? code : result.code.trim();
}
