import { withExtension } from "../../src/paths.js";
import { reachable } from "../base/graph.js";
import type { Node } from "./node.js";
import type { LinkedPage } from "./obey-hazards.js";
import type { LinkedFile } from "./pack-contents.js";

/** Makes the function that says which of a file's forms visitors hardly fetch, and which are not worth the best compression. */
export function demandsIn(
  nodes: readonly Node[],
  pages: readonly LinkedPage[],
): (node: Node, isLinked: boolean, isFilled: boolean) => LinkedFile["demand"] {
  const paths = new Set(pages.flatMap(({ byPath }) => [...byPath]));
  const named = nodes.filter(({ file, byPath }) => byPath || paths.has(file.path));
  const askedByPath = reachable([...named, ...nodes.filter(({ inFolder }) => inFolder)], ({ edges }) =>
    edges.map(({ target }) => target),
  );
  const inlined = new Set(nodes.flatMap((node) => node.inlined ?? []).map(({ edge }) => edge.target));
  for (const node of nodes) {
    for (const edge of node.edges) if (!node.inlined?.some((rule) => rule.edge === edge)) inlined.delete(edge.target);
  }
  const stems = new Set(
    nodes.filter(({ file }) => /\.woff2$/i.test(file.path)).map(({ file }) => withExtension(file.path, "")),
  );

  return (node, isLinked, isFilled) => {
    const { path } = node.file;
    if (isFilled) return { byPath: "seldom", linked: "seldom" };
    if (askedByPath.has(node)) return undefined;
    const isFallbackFont = /\.(?:ttf|otf|eot|svg|woff)$/i.test(path) && stems.has(withExtension(path, ""));
    const own = isFallbackFont || inlined.has(node) ? "seldom" : "often";
    return { byPath: isLinked ? "seldom" : own, linked: own };
  };
}
