import { extensionOf } from "../../src/paths.js";
import { buildError, positionAt } from "../base/diagnostics.js";
import { isLess, isMinified } from "../base/file-kinds.js";
import { NEEDS_LESS } from "../refine/refiners/less.js";
import type { LinkNeeds } from "./needs.js";
import type { Node } from "./node.js";
/** Fails on a Less sheet that was not compiled, and that a browser would be given as CSS. */
export function refuseUncompiled(nodes: readonly Node[], { sources, settings }: LinkNeeds): void {
  const sheets = nodes.filter(({ file }) => isLess(file.path) && !isMinified(file.path) && !file.source);
  if (!settings.refine || sheets.length === 0) return;
  for (const { file, edges, scanned } of nodes) {
    const used = edges.find(({ reference, target }) => reference.kind === "asset" && sheets.includes(target));
    if (!used) continue;
    const position = positionAt(scanned?.text ?? "", Math.max(scanned?.text.indexOf(used.reference.path) ?? 0, 0));
    throw buildError({
      file: sources.display(file.origin),
      ...position,
      message: `${used.reference.path} ${NEEDS_LESS}`,
    });
  }
  // Beside CSS, such files are a library's sources. Alone, they are what a server's templates link.
  const isLinked = nodes.some(({ edges }) => edges.some(({ target }) => sheets.includes(target)));
  if (isLinked || nodes.some(({ file }) => extensionOf(file.path) === ".css")) return;
  throw buildError({
    file: sources.display((sheets[0] as Node).file.origin),
    line: 1,
    message: `the sheet ${NEEDS_LESS}`,
  });
}
