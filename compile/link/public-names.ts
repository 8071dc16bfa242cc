import { bufferContent, type Content } from "../../src/fs/content.js";
import { hashedName } from "../../src/pack/layout.js";
import { encodePath } from "../../src/paths.js";
import type { Edit } from "../../src/text/splice.js";
import { compare } from "../base/compare.js";
import { components } from "../base/graph.js";
import { loadsModule } from "../references/graph.js";
import { correctedUrls, shiftedMap } from "./by-path.js";
import { cycleHashes, type Hasher, placeholderHash } from "./hasher.js";
import { inliningEdits } from "./inline-imports.js";
import { edited, isRenamed, type Node, sourceMapOf } from "./node.js";

/** A file's public name, not percent-encoded. */
export function publicNameOf({ file, hash, inFolder }: Node, packHash: string): string {
  return inFolder ? `${packHash}/${file.path}` : hashedName(hash, file.path);
}

/** Gives each file its public form and hash, after the files that it refers to. Returns the cycles. */
export function giveNames(nodes: readonly Node[], packHash: string, hasher: Hasher): Node[][] {
  const isRewritten = (node: Node): boolean => !node.staysAtPath && !node.inFolder && node.edges.length > 0;
  const editsOf = (node: Node): Edit[] => [
    ...correctedUrls(
      node,
      node.edges.filter((edge) => !isRenamed(edge)),
    ),
    ...inliningEdits(node),
    ...node.edges
      .filter((edge) => isRenamed(edge) && !node.inlined?.some((rule) => rule.edge === edge))
      .map((edge) => {
        const { start, end } = edge.reference;
        const query = edge.target.key && node.scanned?.text[end] !== "?" ? `?${edge.target.key}` : "";
        // A bare name in an import would be taken for a package.
        return {
          start,
          end,
          text: (loadsModule(edge) ? "./" : "") + encodePath(publicNameOf(edge.target, packHash)) + query,
        };
      }),
  ];
  const publicFormOf = (node: Node): Content => (isRewritten(node) ? edited(node, editsOf(node)) : node.publicContent);

  // Every hash has the same length, so how far the columns of a source map move is known before any name is.
  for (const node of nodes) node.hash = placeholderHash(0, packHash.length);
  for (const node of nodes.filter(isRewritten)) {
    const map = sourceMapOf(node);
    if (map) map.publicContent = shiftedMap(node, map, editsOf(node));
  }

  const moduleHashes = new Set<string>();
  const twinCounts = new Map<string, number>();
  const cycles: Node[][] = [];
  const dependencies = (node: Node): Node[] =>
    isRewritten(node)
      ? node.edges
          .filter(isRenamed)
          .map(({ target }) => target)
          .filter(({ inFolder }) => !inFolder)
      : [];
  for (const group of components(nodes, dependencies)) {
    group.sort((a, b) => compare(a.file.path, b.file.path));
    const isCycle = group.length > 1 || group.some((node) => dependencies(node).includes(node));
    // A browser runs each URL once, so a module that equals an earlier one is made to differ from it.
    let plainHash = "";
    for (let twin = 0; ; twin = Math.max(twin, twinCounts.get(plainHash) ?? 0) + 1) {
      const formOf = (node: Node): Content =>
        twin > 0 && node.isModule ? withTwinMark(publicFormOf(node), twin, node) : publicFormOf(node);
      for (const [index, node] of group.entries()) node.hash = placeholderHash(index, packHash.length);
      const drafts = group.map(formOf);
      const draftHashes = drafts.map((draft) => hasher.ofContent(draft));
      const hashes = isCycle ? cycleHashes(draftHashes, hasher) : draftHashes;
      plainHash ||= hashes[0] as string;
      if (group.some((node, index) => node.isModule && !node.inFolder && moduleHashes.has(hashes[index] as string)))
        continue;
      for (const [index, node] of group.entries()) node.hash = hashes[index] as string;
      if (twin > 0) twinCounts.set(plainHash, twin);
      const forms = isCycle ? group.map(formOf) : drafts;
      for (const [index, node] of group.entries()) {
        node.publicContent = forms[index] as Content;
        if (node.isModule && !node.inFolder) moduleHashes.add(node.hash);
      }
      break;
    }
    if (isCycle) cycles.push(group);
  }
  return cycles;
}

function withTwinMark(content: Content, twin: number, { scanned }: Node): Content {
  const bytes = content.bytes();
  const isStillWide = scanned?.encoding?.startsWith("utf-16") === true && bytes.includes(0);
  const body = isStillWide ? Buffer.from(scanned.text) : bytes;
  return bufferContent(Buffer.concat([body, Buffer.from(`\n//${twin}`)]));
}
