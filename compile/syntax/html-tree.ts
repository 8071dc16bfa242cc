import {
  type DefaultTreeAdapterMap,
  type DefaultTreeAdapterTypes,
  defaultTreeAdapter,
  Parser,
  type Token,
} from "parse5";
import { scriptKindOf } from "../../src/html/url-attributes.js";

export type HtmlNode = DefaultTreeAdapterTypes.Node;
export type HtmlElement = DefaultTreeAdapterTypes.Element;

/** Browsers nest no deeper, and parsing takes time in proportion to the depth for every tag. */
const MOST_DEPTH = 512;

/** A parsed page. One that `isFlattened` has all its elements, but not their true nesting. */
export type HtmlDocument = DefaultTreeAdapterTypes.Document & { isFlattened?: boolean };

/** A node's place is updated without being copied. */
const treeAdapter: typeof defaultTreeAdapter = {
  ...defaultTreeAdapter,
  updateNodeSourceCodeLocation(node, end) {
    if (node.sourceCodeLocation) Object.assign(node.sourceCodeLocation, end);
  },
};

class ShallowParser extends Parser<DefaultTreeAdapterMap> {
  /** As parse5's own, but without object spread, which takes a third of the time of parsing. */
  override _attachElementToTree(
    ...[element, location, ...rest]: Parameters<Parser<DefaultTreeAdapterMap>["_attachElementToTree"]>
  ): void {
    super._attachElementToTree(element, null, ...rest);
    if (!location) return;
    const { startLine, startCol, startOffset, endLine, endCol, endOffset, attrs } = location;
    element.sourceCodeLocation = {
      startLine,
      startCol,
      startOffset,
      endLine,
      endCol,
      endOffset,
      attrs,
      startTag: location,
      endTag: undefined,
    };
  }

  override onStartTag(token: Token.TagToken): void {
    if (this.openElements.stackTop >= MOST_DEPTH) {
      (this.document as HtmlDocument).isFlattened = true;
      // Tables and templates set the parser's mode, which has to keep matching its stack.
      const { current } = this.openElements;
      if (
        !/^(?:table|tbody|thead|tfoot|tr|td|th|caption|colgroup|select|template|frameset)$/.test(
          current?.nodeName ?? "",
        )
      )
        this.openElements.pop();
    }
    // The parser would open each unclosed <b> and its like again, in every paragraph that follows.
    if ((this.document as HtmlDocument).isFlattened) this.activeFormattingElements.clearToLastMarker();
    super.onStartTag(token);
  }
}

/** A tag, comment or doctype. All of a page that is none of these is text. */
export type Markup = Token.TagToken | Token.CommentToken | Token.DoctypeToken;

/** Also lists the markup, of which the tree lacks what browsers pass over, such as the `<tr>` of a partial. */
class ListingParser extends ShallowParser {
  readonly markup: Markup[] = [];

  override onStartTag(token: Token.TagToken): void {
    super.onStartTag(this.#listed(token));
  }

  override onEndTag(token: Token.TagToken): void {
    super.onEndTag(this.#listed(token));
  }

  override onComment(token: Token.CommentToken): void {
    super.onComment(this.#listed(token));
  }

  override onDoctype(token: Token.DoctypeToken): void {
    super.onDoctype(this.#listed(token));
  }

  /** The parser hands itself a token again when it changes its mode. */
  #listed<T extends Markup>(token: T): T {
    if (this.markup.at(-1) !== token) this.markup.push(token);
    return token;
  }
}

/** As `parseHtml`, with all the page's markup in order. */
export function parseWithMarkup(text: string): { document: HtmlDocument; markup: Markup[] } {
  const parser = new ListingParser({ sourceCodeLocationInfo: true, treeAdapter, scriptingEnabled: false });
  parser.tokenizer.write(text, true);
  return { document: parser.document, markup: parser.markup };
}

/** Parses a page with the position of everything. What `<noscript>` holds is markup too. */
export function parseHtml(text: string): HtmlDocument {
  return ShallowParser.parse<DefaultTreeAdapterMap>(text, {
    sourceCodeLocationInfo: true,
    treeAdapter,
    scriptingEnabled: false,
  });
}

/** A node's children, those of a `<template>` too. */
export function childrenOf(node: HtmlNode): HtmlNode[] {
  if ("content" in node) return node.content.childNodes;
  return "childNodes" in node ? node.childNodes : [];
}

/** Every element, in document order. `enters` may keep the walk out of one. */
export function elementsOf(root: HtmlNode, enters?: (element: HtmlElement) => boolean): HtmlElement[] {
  const elements: HtmlElement[] = [];
  const waiting = [root];
  for (let node = waiting.pop(); node; node = waiting.pop()) {
    if ("tagName" in node) {
      elements.push(node);
      if (enters && !enters(node)) continue;
    }
    const children = childrenOf(node);
    for (let index = children.length - 1; index >= 0; index--) waiting.push(children[index] as HtmlNode);
  }
  return elements;
}

/** The value of an attribute. */
export function attributeOf(element: HtmlElement, name: string): string | undefined {
  return element.attrs.find((attribute) => attribute.name === name)?.value;
}

/** Where the text between an element's tags is. Undefined for an element whose start tag is implied. */
export function contentSpanOf(element: HtmlElement): { start: number; end: number } | undefined {
  const place = element.sourceCodeLocation;
  if (!place?.startTag) return undefined;
  const start = place.startTag.endOffset;
  const last = childrenOf(element).at(-1)?.sourceCodeLocation?.endOffset ?? start;
  return { start, end: Math.max(place.endTag?.startOffset ?? last, start) };
}

/** What a `<script>` is, by its `type`. */
export function scriptTypeOf(element: HtmlElement): "classic" | "module" | "importmap" | "data" {
  return scriptKindOf(attributeOf(element, "type"));
}

/** The content security policies in a page's `<meta>` tags, as one text. */
export function policyOf(root: HtmlNode): string {
  return elementsOf(root, (element) => element.tagName !== "body")
    .filter(
      (element) =>
        element.tagName === "meta" && /^content-security-policy/i.test(attributeOf(element, "http-equiv") ?? ""),
    )
    .map((element) => attributeOf(element, "content") ?? "")
    .join(";");
}

/** Whether a policy allows inline code by its hash, so that not a byte of that code may change. */
export function holdsHashes(policy: string): boolean {
  return /'sha(?:256|384|512)-/i.test(policy);
}

/** Whether a policy allows some files only for the paths that they have. */
export function allowsByPath(policy: string): boolean {
  return policy.split(";").some((rule) => !rule.includes("'self'") && /\s(?:\w+:\/\/)?[^\s/']+\/[^\s/]/.test(rule));
}

/** Whether HTML is a part of a page, not a whole one. */
export function isFragment(html: string): boolean {
  return !/<(?:!doctype|html|head|body|title)\b/i.test(html);
}
