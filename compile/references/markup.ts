import { decodeHTMLAttribute } from "entities/decode";
import { candidatesOf, isFetched, linkKindOf, SAME_ORIGIN_ONLY } from "../../src/html/url-attributes.js";
import { type Fact, factWithoutPlace } from "../base/facts.js";
import { isScript } from "../base/file-kinds.js";
import { appended } from "../base/lists.js";
import {
  allowsByPath,
  attributeOf,
  contentSpanOf,
  elementsOf,
  type HtmlElement,
  holdsHashes,
  isFragment,
  parseHtml,
  policyOf,
  scriptTypeOf,
} from "../syntax/html-tree.js";
import { readInlineScript } from "../syntax/read-script.js";
import { pathsIn } from "../syntax/strings.js";
import { scanCss } from "./css.js";
import { scanImportMap } from "./json.js";
import {
  addReference,
  type Excerpt,
  part,
  type Reference,
  type ReferenceKind,
  referenceIn,
  type Scan,
  unescaped,
  whole,
} from "./reference.js";
import { scanScript } from "./script.js";

const ENTITY = /&#?\w+[;=]?/g;
const SVG_NAMESPACE = "http://www.w3.org/2000/svg";

/** Most elements of a page have no attributes, or only such as these. */
const INERT = /^(?:class|id|title|role|aria-.*|name|scope|colspan|rowspan|alt|width|height)$/;
const HOLDS_CODE = /(?:^|:)(?:script|style)$/i;
const SVG_PAINT = /^(?:fill|stroke|filter|mask|clip-path|cursor|marker(?:-start|-mid|-end)?)$/;

/** Finds the references in an HTML page or an SVG image. */
export async function scanMarkup(text: string, isSvg: boolean, document = parseHtml(text)): Promise<Scan> {
  const scan: Scan = { references: [] };
  const file = whole(text);
  const policy = policyOf(document);
  const seen = new Set<number>();

  for (const element of elementsOf(document)) {
    const place = element.sourceCodeLocation;
    // The parser repeats an element that is left open, such as <a>, with the same position.
    if (!place?.startTag || seen.has(place.startOffset)) continue;
    seen.add(place.startOffset);
    if (!isSvg) noteLandmark(element, scan);
    if (!mayRefer(element)) continue;
    const inline: Scan = { references: [] };
    const values = new Map<string, Excerpt>();
    for (const [name, at] of Object.entries(place.attrs ?? {}))
      if (!INERT.test(name)) values.set(name, valueAt(file, at.startOffset, at.endOffset));
    for (const [name, value] of values) {
      if (name === "style") scanCss(value, inline);
      else if (name.startsWith("on")) await scanInlineScript(value, inline);
      else scanAttribute(element, name, values, scan, isSvg);
      if (name.startsWith("data-")) addFacts(scan, namedIn(value.text, SCRIPT_OR_DATA));
      // RequireJS loads that module, and whatever it asks for.
      if (name === "data-main") addFacts(scan, [factWithoutPlace("adds-script", "*")]);
    }
    if (HOLDS_CODE.test(element.tagName)) await scanContent(element, file, inline, isSvg);
    if (holdsHashes(policy)) for (const reference of inline.references) reference.frozen = true;
    for (const reference of inline.references) if (reference.kind === "import") reference.tagStart = place.startOffset;
    const code =
      !isSvg && element.tagName === "script" && scriptTypeOf(element) === "module" ? contentSpanOf(element) : undefined;
    if (code && !values.has("src") && !holdsHashes(policy)) {
      scan.inlineModules = appended(scan.inlineModules, [
        { ...code, packages: (inline.bareImports ?? []).map(({ specifier }) => specifier) },
      ]);
    }
    merge(scan, inline);
  }

  for (const match of isSvg ? text.matchAll(/<\?xml-stylesheet\s[^>]*?href\s*=\s*(["'])(.*?)\1/dg) : []) {
    const [start, end] = match.indices?.[2] ?? [0, 0];
    addReference(scan, unescaped(part(file, start, end), ENTITY, decodeHTMLAttribute), "asset");
  }
  // The policy was written for the page's own origin.
  if (policy !== "") for (const reference of scan.references) reference.sameOrigin = true;
  if (allowsByPath(policy)) scan.pinsAll = true;
  if (!isSvg && isFragment(text)) for (const reference of scan.references) reference.inFragment = true;
  if (scan.references.some(({ frozen, kind }) => frozen && kind !== "asset" && kind !== "variable"))
    scan.pinsScripts = true;
  return scan;
}

function mayRefer({ attrs, tagName }: HtmlElement): boolean {
  return attrs.some(({ name }) => !INERT.test(name)) || HOLDS_CODE.test(tagName);
}

/** Records the places where linking may add to a page. */
function noteLandmark(element: HtmlElement, scan: Scan): void {
  const { tagName, sourceCodeLocation: place } = element;
  if (tagName === "head" && place?.endTag) scan.headEnd = place.endTag.startOffset;
  if (tagName === "body") scan.headEnd ??= place?.startOffset;
  const content =
    tagName === "meta" &&
    /^content-security-policy$/i.test(attributeOf(element, "http-equiv") ?? "") &&
    place?.attrs?.content;
  if (content) scan.policies = appended(scan.policies, [{ start: content.startOffset, end: content.endOffset }]);
  if (tagName !== "script") return;
  scan.hasScripts = true;
  scan.nonce ??= attributeOf(element, "nonce");
  if (scriptTypeOf(element) === "importmap") scan.importMap ??= contentSpanOf(element);
}

/** The decoded value of the attribute whose name and value are at `start` to `end`. */
function valueAt(file: Excerpt, start: number, end: number): Excerpt {
  const [lead = "", quote = ""] = /^[^=]+=\s*(["']?)/.exec(file.text.slice(start, end)) ?? [];
  const value = lead === "" ? part(file, end, end) : part(file, start + lead.length, end - quote.length);
  return unescaped(value, ENTITY, decodeHTMLAttribute);
}

function scanAttribute(
  element: HtmlElement,
  name: string,
  values: Map<string, Excerpt>,
  scan: Scan,
  isSvg: boolean,
): void {
  const value = values.get(name) as Excerpt;
  const tag = localName(element);
  const inSvg = isSvg || element.namespaceURI === SVG_NAMESPACE;
  if (name === "srcset" || name === "imagesrcset") {
    for (const [start, end] of candidatesOf(value.text)) addReference(scan, part(value, start, end), "asset");
  } else if (tag === "base" && name === "href") {
    scan.base ??= value.text.trim();
  } else if (inSvg && SVG_PAINT.test(name)) {
    for (const reference of scanCss(value).references) scan.references.push({ ...reference, sameOrigin: true });
  } else {
    const kind = kindOf(element, tag, name, inSvg);
    const path = name === "src" && tag.includes("-") ? referenceIn(value, "navigation")?.path : undefined;
    if (path && (isScript(path) || /\.(?:css|s[ac]ss|less)$/i.test(path)))
      addFacts(scan, [factWithoutPlace("element-src", path)]);
    if (kind) addReference(scan, value, kind, detailsOf(element, tag, values));
  }
}

function kindOf(element: HtmlElement, tag: string, name: string, inSvg: boolean): ReferenceKind | undefined {
  const isHref = name === "href" || (inSvg && name.endsWith(":href"));
  if (tag === "script" && (inSvg ? isHref : name === "src")) {
    const type = scriptTypeOf(element);
    // A script of another type is fetched, if at all, by code that may look at its name.
    return type === "module" ? type : type === "classic" ? "script" : "script-text";
  }
  if (isHref && tag === "link") return linkKindOf(attributeOf(element, "rel"), attributeOf(element, "as"));
  if (isHref) return tag === "a" || tag === "area" ? "navigation" : inSvg ? "asset" : undefined;
  if (name === "src" && (tag === "iframe" || tag === "frame")) return "navigation";
  return isFetched(tag, name) ? "asset" : undefined;
}

function detailsOf(element: HtmlElement, tag: string, values: Map<string, Excerpt>): Partial<Reference> {
  const tagStart = element.sourceCodeLocation?.startOffset as number;
  const details: Partial<Reference> = { tagStart, sameOrigin: SAME_ORIGIN_ONLY.includes(tag) };
  if (tag === "script" || tag === "link" || (tag === "img" && values.has("sizes"))) {
    const attributes = Object.fromEntries(element.attrs.map(({ name, value }) => [name, value]));
    const end = element.sourceCodeLocation?.startTag?.endOffset as number;
    details.element = {
      name: tag,
      nameEnd: tagStart + 1 + element.tagName.length,
      end,
      parent: element.parentNode?.nodeName ?? "",
      attributes,
    };
  }
  const integrity = values.get("integrity");
  if (integrity?.text) {
    details.integrity = {
      start: integrity.offsetOf(0),
      end: integrity.offsetOf(integrity.text.length),
      value: integrity.text,
    };
    if (!values.has("crossorigin")) details.crossoriginAt = tagStart + 1 + element.tagName.length;
  }
  return details;
}

async function scanContent(element: HtmlElement, file: Excerpt, scan: Scan, isSvg: boolean): Promise<void> {
  const tag = localName(element);
  const span = contentSpanOf(element);
  if (!span) return;
  let content = part(file, span.start, span.end);
  if (isSvg || element.namespaceURI === SVG_NAMESPACE) {
    content = unescaped(content, /<!\[CDATA\[|\]\]>|&#?\w+;/g, (text) =>
      text.startsWith("&") ? decodeHTMLAttribute(text) : "",
    );
  }
  if (tag === "style") scanCss(content, scan);
  else if (scriptTypeOf(element) === "importmap") scanMappedModules(content, scan);
  else if (scriptTypeOf(element) !== "data") await scanInlineScript(content, scan);
  else addFacts(scan, namedIn(content.text, SCRIPT_OR_DATA));
  // A script in an image resolves its URLs against the image.
  if (tag === "script" && isSvg) addFacts(scan, [factWithoutPlace("own-address")]);
}

/** A page does not run the modules of its import map. It only lets code import them. */
function scanMappedModules(json: Excerpt, scan: Scan): void {
  scanImportMap(json, scan);
  for (const reference of scan.references) if (reference.kind === "module") reference.kind = "dynamic-import";
}

/** What code may find in a page's data, and load. A picture that it is given there can have any name. */
const SCRIPT_OR_DATA = /\.(?:m?js|css|json)$|(?:^|\/)_/i;

async function scanInlineScript(code: Excerpt, scan: Scan): Promise<void> {
  const { references, bareImports } = await scanScript(code);
  // The page keeps its path, so a URL that is made from the page's own needs no help.
  const kept = references.map((reference) =>
    reference.kind === "own-url" ? { ...reference, sameOrigin: true } : reference,
  );
  const { facts } = await readInlineScript(code.text);
  merge(scan, { references: kept.filter(({ kind }) => kind !== "source-map"), bareImports, facts: [...facts] });
}

function namedIn(text: string, wanted: RegExp): Fact[] {
  return pathsIn(text).flatMap((path) => (wanted.test(path) ? factWithoutPlace("path", path) : []));
}

function addFacts(scan: Scan, facts: readonly Fact[]): void {
  if (facts.length > 0) scan.facts = appended(scan.facts, facts);
}

function merge(scan: Scan, more: Scan): void {
  for (const reference of more.references) scan.references.push(reference);
  addFacts(scan, more.facts ?? []);
  if (more.mapped) scan.mapped = appended(scan.mapped, more.mapped);
  if (more.bareImports) scan.bareImports = appended(scan.bareImports, more.bareImports);
  if (more.pinsScripts) scan.pinsScripts = true;
}

function localName(element: HtmlElement): string {
  return element.tagName.slice(element.tagName.indexOf(":") + 1).toLowerCase();
}
