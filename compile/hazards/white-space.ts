import type { HtmlElement } from "../syntax/html-tree.js";
import type { Sighting } from "./rule.js";

const KEEPS_WHITE_SPACE = /white-space(?:-collapse)?\s*:\s*(?:pre|break-spaces|var\()|user-modify\s*:\s*read-write-p/gi;

/** Classes of utility stylesheets that are not in the pack, and of libraries that read an element's source. */
const VERBATIM_CLASSES = /(?:^|[\s:])(?:whitespace-(?:pre|break)|text-pre|pre-?(?:wrap|line)|mermaid|markdown)/;

/** Whether an element's white space may be shown or read. `selectors` are those that `preformattedBy` gives. */
export function shownWhiteSpace(
  { tagName, attrs, childNodes, sourceCodeLocation }: HtmlElement,
  selectors: ReadonlySet<string>,
): Sighting | undefined {
  const isShown =
    selectors.has("*") ||
    // A shadow tree may put its host's text into a <pre>.
    childNodes.some((child) => "content" in child && child.attrs.some(({ name }) => name === "shadowrootmode")) ||
    selectors.has(tagName.toLowerCase()) ||
    attrs.some(({ name, value }) => showsBy(name, value, selectors));
  if (!isShown) return undefined;
  return {
    keeps: "white space",
    at: sourceCodeLocation?.startOffset ?? 0,
    phrase: "an element's white space may be shown",
  };
}

function showsBy(attribute: string, value: string, selectors: ReadonlySet<string>): boolean {
  if (attribute === "contenteditable" || attribute === "data-markdown" || selectors.has(`[${attribute}`)) return true;
  if (attribute === "id") return selectors.has(`#${value}`);
  if (attribute === "style") return keepsWhiteSpace(value);
  if (attribute !== "class") return false;
  return VERBATIM_CLASSES.test(value) || value.split(/\s+/).some((name) => selectors.has(`.${name}`));
}

/** Those of `selectors` that can matter to a page, since their names are written in it. */
export function selectorsFor(page: Buffer, selectors: readonly string[]): readonly string[] {
  const text = selectors.length > 0 ? page.toString("latin1").toLowerCase() : "";
  // In UTF-16, or with an entity in it, a name is not found as it is.
  if (/\0|\b(?:class|id)\s*=\s*["']?[^"'>]{0,500}&/.test(text)) return selectors;
  // The parser supplies these elements by itself.
  const mayBeUnwritten = /[^\w.#[-]|^(?:html|head|body|tbody|tr|colgroup|img|p|br)$/;
  const isWritten = (each: string): boolean =>
    text.includes(/^\w/.test(each) ? `<${each}` : each.slice(1).toLowerCase());
  return selectors.filter((each) => mayBeUnwritten.test(each) || isWritten(each));
}

/** Whether declarations make an element show its white space. */
export function keepsWhiteSpace(css: string): boolean {
  return css.search(KEEPS_WHITE_SPACE) >= 0;
}

/**
 * The elements whose white space a stylesheet shows, each as `.class`, `#id`, `[attribute`, a tag name or `*`.
 * Only the last part of a selector is looked at, so it finds too many elements, never too few.
 */
export function preformattedBy(sheet: string): string[] {
  if (!keepsWhiteSpace(sheet)) return [];
  // An opening that nothing closes may lie in a string, so what follows it still counts.
  const css = sheet.replace(/\/\*[\s\S]*?(\*\/|$)/g, (comment, end) => (end ? "" : comment));
  const found = new Set<string>();
  for (const list of keepingSelectors(css)) {
    for (const selector of list.replace(/\((?:[^()]|\([^()]*\))*\)/g, "").split(",")) {
      const subject =
        selector
          .replace(/\[\s*([\w-]+)[^\]]*\]/g, "[$1")
          .trim()
          .split(/(?<!\\)[\s>+~]+/)
          .at(-1) ?? "";
      if (/:(?:before|after|marker|placeholder|file-selector-button|-webkit-|-moz-)/.test(subject)) continue;
      const simple = subject.replace(/(?<!\\):+[\w-]+/g, "");
      const part = /[.#[](?:\\.|[\w\u0080-\uffff-])+/.exec(simple)?.[0] ?? /^[\w-]+/.exec(simple)?.[0].toLowerCase();
      found.add(part === undefined || /\\[0-9a-f]/i.test(part) ? "*" : part.replaceAll("\\", ""));
    }
  }
  return [...found];
}

/** The selectors of the style rules that keep white space, each of the innermost. */
function keepingSelectors(css: string): Set<string> {
  const selectors = new Set<string>();
  const open: string[] = [];
  for (const [, text = "", end] of css.matchAll(/([^{};]*)([{};]|$)/g)) {
    const around = open.at(-1) ?? "*";
    // Any element may run an animation.
    if (keepsWhiteSpace(text)) selectors.add(/^(?:from\b|to\b|[\d.]+%)/i.test(around) ? "*" : around);
    if (end === "{") open.push(text.trim().startsWith("@") ? around : text.trim());
    else if (end === "}") open.pop();
  }
  return selectors;
}
