import { findAnySpelling } from "../../src/paths.js";
import { reachable } from "../base/graph.js";
import { mayBeFromRoot, pathAsked, urlFromBase } from "./base-url.js";
import { importsOf, type Vertex } from "./graph.js";
import type { Reference } from "./reference.js";
import type { ScannedText } from "./scanner.js";

/** A URL in a page, with the pack path that a browser asks for. */
export interface Use {
  readonly reference: Reference;
  readonly path: string;
  readonly target: Vertex | undefined;
  readonly isCode: boolean;
}

/** A page or web manifest, as it is served by path. */
export interface PageUses {
  readonly page: Vertex;
  readonly scanned: ScannedText;
  readonly uses: readonly Use[];
  /** The scripts that it loads, with all that they import. */
  readonly scripts: readonly Vertex[];
}

/** Resolves what a scan of a page has found. */
export function pageUses(page: Vertex, scanned: ScannedText, files: ReadonlyMap<string, Vertex>): PageUses {
  const { references, base } = scanned.scan;
  const uses: Use[] = [];
  for (const reference of references) {
    const url = urlFromBase(reference.path, base);
    if (url === undefined || mayBeFromRoot(page.file.path, reference, (other) => files.has(other))) continue;
    const path = pathAsked(page.file.path, url);
    const target = findAnySpelling(path, (spelling) => files.get(spelling));
    uses.push({ reference, path: target?.file.path ?? path, target, isCode: isCode(reference, target) });
  }
  const loaded = page.edges.filter(({ reference, target }) => isCode(reference, target)).map(({ target }) => target);
  return { page, scanned, uses, scripts: [...reachable(loaded, importsOf)] };
}

function isCode({ kind }: Reference, target: Vertex | undefined): boolean {
  return kind.startsWith("module") || kind.endsWith("import") || kind === "script" || target?.isModule === true;
}
