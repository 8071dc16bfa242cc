import { extensionOf } from "../../src/paths.js";
import { buildError } from "../base/diagnostics.js";
import { isLess, isMinified } from "../base/file-kinds.js";
import { citing } from "../hazards/cite.js";
import { NEEDS_LESS } from "../refine/refiners/less.js";
import type { LinkNeeds } from "./needs.js";
import type { Node } from "./node.js";
/** Fails on a Less sheet that was not compiled, and that a browser would be given as CSS. */
export function refuseUncompiled(nodes: readonly Node[], { sources, settings, disk }: LinkNeeds): void {
  const sheets = nodes.filter(({ file }) => isLess(file.path) && !isMinified(file.path) && !file.source);
  if (!settings.refine || sheets.length === 0) return;
  for (const { file, edges } of nodes) {
    const used = edges.find(({ reference, target }) => reference.kind === "asset" && sheets.includes(target));
    if (!used) continue;
    const { path } = used.reference;
    const { phrase, ...place } = citing(sources, disk)(file, path, `${path} ${NEEDS_LESS}`);
    throw buildError({ ...place, message: phrase });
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
