import { reachable } from "../../base/graph.js";
import { importedSheets } from "../inline-imports.js";
import type { Edge, Node } from "../node.js";
import type { LinkedPage } from "../obey-hazards.js";
import { type Addition, copied, type Holes } from "./addition.js";
import { noncesOf } from "./policy.js";

/** Announces the chunks and imported sheets that a browser would otherwise find only after their importers had arrived. */
export function preloadsOf(page: LinkedPage, holes: Holes, withIntegrity: boolean): Addition[] {
  const { headEnd, importMap } = page.scanned.scan;
  const nonces = noncesOf(page.scanned);
  const fetched = page.uses.filter(({ reference }) => reference.kind !== "dynamic-import" || reference.element);
  const known = new Set(fetched.map(({ target }) => target));
  return page.uses.flatMap((use): Addition[] => {
    const { kind, tagStart, element, inFragment } = use.reference;
    const isModule = (kind === "module" && element?.name === "script") || kind === "import";
    const isSheet =
      /^stylesheet$/i.test(element?.attributes.rel ?? "") &&
      element?.attributes.media === undefined &&
      !page.byPath.has(use.path);
    if (
      !use.target ||
      tagStart === undefined ||
      inFragment ||
      !(isModule || isSheet) ||
      !["head", "body", undefined].includes(element?.parent)
    )
      return [];

    const needed = [...reachable([use.target as Node], isModule ? staticImportsOf : remainingImportsOf)].filter(
      (file) => !known.has(file),
    );
    for (const file of needed) known.add(file);
    const shared = copied("crossorigin", element?.attributes.crossorigin);
    const pieces = needed.flatMap((file) => [
      `<link rel=${isModule ? '"modulepreload"' : '"preload" as="style"'} href="`,
      holes.url(file, use),
      ...(isModule && withIntegrity ? ['" integrity="', holes.integrity(file, use)] : []),
      `"${isModule ? shared : ""}${copied("nonce", element?.attributes.nonce ?? (isModule ? nonces.script : nonces.style))}>`,
    ]);
    // In the head they move no element of the body. A module must not be asked for before the import map is known.
    const isHeadFree = headEnd !== undefined && (importMap?.end ?? 0) < headEnd;
    return pieces.length > 0 ? [{ at: isHeadFree ? headEnd : tagStart, pieces }] : [];
  });
}

/** An import with a query names another module, and one of JSON or CSS is fetched in another way. */
function staticImportsOf({ edges, scanned }: Node): Node[] {
  const isPlain = ({ reference, target }: Edge): boolean =>
    reference.kind === "import" && target.isModule && !/[?#]/.test(scanned?.text[reference.end] ?? "");
  return edges.filter(isPlain).map(({ target }) => target);
}

function remainingImportsOf(sheet: Node): Node[] {
  if (sheet.inFolder) return [];
  const isPlain = ({ reference }: Edge): boolean =>
    /^["']?\)?\s*(?:;|layer)/.test(sheet.scanned?.text.slice(reference.end, reference.end + 12) ?? "");
  const imported = importedSheets(sheet);
  return sheet.edges
    .filter(
      (edge) => imported.includes(edge.target) && isPlain(edge) && !sheet.inlined?.some((rule) => rule.edge === edge),
    )
    .map(({ target }) => target);
}
