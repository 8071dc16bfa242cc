import { childrenOf, type HtmlNode, parseHtml } from "../../references/html-tree.js";

/** The line of the first thing that a browser would build differently from `after` than from `before`; undefined if none. */
export function firstDifference(before: string, after: string): number | undefined {
  const [was, is] = [outline(parseHtml(before, false)), outline(parseHtml(after, false))];
  const index = was.findIndex((item, at) => item.text !== is[at]?.text);
  if (index >= 0) return outline(parseHtml(before))[index]?.line ?? 1;
  // A partial's stray tags leave no mark in the tree, but do in the page that includes it.
  return was.length === is.length && tagsOf(before) === tagsOf(after) ? undefined : 1;
}

function tagsOf(html: string): string {
  return (html.replace(/<!--[\s\S]*?-->/g, "").match(/<\/?[a-z][\w:-]*/gi) ?? []).join("").toLowerCase();
}

/** The tree as a list, without comments, and with each run of white space as one space. */
function outline(root: HtmlNode): { text: string; line: number | undefined }[] {
  const items: { text: string; line: number | undefined }[] = [];
  const visit = (node: HtmlNode): void => {
    let text = "";
    let line: number | undefined;
    const flush = (isAtEdge: boolean): void => {
      let shown = text.replace(/[ \t\n\f\r]+/g, " ");
      if (/^(?:html|head|title)$/.test(node.nodeName)) shown = shown.trim();
      if (isAtEdge && node.nodeName === "body") shown = shown.replace(/ $/, "");
      if (shown !== "") items.push({ text: `"${shown}`, line });
      text = "";
    };
    for (const child of childrenOf(node)) {
      if (child.nodeName === "#comment") continue;
      line = child.sourceCodeLocation?.startLine ?? line;
      if ("value" in child) {
        text += child.value;
        continue;
      }
      flush(false);
      const attributes = "attrs" in child ? child.attrs : [];
      items.push({ text: JSON.stringify([child.nodeName, attributes]), line });
      visit(child);
      items.push({ text: "/", line });
    }
    flush(true);
  };
  visit(root);
  return [...items, { text: "mode" in root ? root.mode : "", line: 1 }];
}
