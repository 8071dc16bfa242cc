import { childrenOf, type HtmlDocument, type HtmlNode } from "../../syntax/html-tree.js";

/** The offset of the first thing that a browser would build differently from `after` than from `before`; undefined if none. */
export function firstDifference(before: HtmlDocument, after: HtmlDocument): number | undefined {
  return before.mode === after.mode ? differenceIn(before, after, 0) : 0;
}

function differenceIn(before: HtmlNode, after: HtmlNode, ownStart: number): number | undefined {
  // Inline code is minified, and is checked by its own minifier.
  const holdsCode = before.nodeName === "script" || before.nodeName === "style";
  const [was, is] = [partsOf(before, holdsCode), partsOf(after, holdsCode)];
  let at = ownStart;
  for (let index = 0; index < was.length; index++) {
    const [old, now] = [was[index] as Part, is[index]];
    if (typeof old === "string" || typeof now !== "object") {
      if (old !== now) return at;
      continue;
    }
    at = old.sourceCodeLocation?.startOffset ?? at;
    const found = hasSameTag(old, now) ? differenceIn(old, now, at) : at;
    if (found !== undefined) return found;
  }
  return was.length === is.length ? undefined : at;
}

type Part = HtmlNode | string;

/** A node's children without comments, and with each run of white space as one space. */
function partsOf(node: HtmlNode, withoutText: boolean): Part[] {
  const parts: Part[] = [];
  let text = "";
  for (const child of childrenOf(node)) {
    if ("value" in child) text += withoutText ? "" : child.value;
    else if (child.nodeName !== "#comment") {
      addText(parts, text, node, false);
      text = "";
      parts.push(child);
    }
  }
  addText(parts, text, node, true);
  return parts;
}

function addText(parts: Part[], text: string, { nodeName }: HtmlNode, isLast: boolean): void {
  if (text === "") return;
  let shown = text.replace(/[\t\n\f\r][ \t\n\f\r]*| [ \t\n\f\r]+/g, " ");
  if (nodeName === "html" || nodeName === "head" || nodeName === "title") shown = shown.trim();
  if (isLast && nodeName === "body") shown = shown.replace(/ $/, "");
  if (shown !== "") parts.push(shown);
}

function hasSameTag(old: HtmlNode, now: HtmlNode): boolean {
  if (!("attrs" in old && "attrs" in now)) return old.nodeName === now.nodeName;
  return (
    old.nodeName === now.nodeName &&
    old.attrs.length === now.attrs.length &&
    old.attrs.every(({ name, value }, index) => name === now.attrs[index]?.name && value === now.attrs[index].value)
  );
}
