import { isPage } from "../base/file-kinds.js";
import { reachable } from "../base/graph.js";
import { isViewPage } from "../collect/view-page.js";
import { citing } from "../hazards/cite.js";
import { graphHazards, pageHazards } from "../hazards/rules.js";
import { importsOf } from "../references/graph.js";
import { type PageUses, pageUses } from "../references/page-uses.js";
import type { ScannedText, Scanner } from "../references/scanner.js";
import type { LinkNeeds } from "./needs.js";
import type { Node } from "./node.js";
import { findingsForRendered } from "./rendered-pages.js";

/** A page, and the paths that it has to ask for as they are. */
export interface LinkedPage extends PageUses {
  readonly page: Node;
  readonly byPath: ReadonlySet<string>;
}

/** Asks the hazard rules, gives folder URLs to the files that need their neighbours, and returns the pages. */
export async function obeyHazards(nodes: ReadonlyMap<string, Node>, build: LinkNeeds): Promise<LinkedPage[]> {
  const { diagnostics, sources, disk, scanner } = build;
  const all = [...nodes.values()];
  const graph = {
    files: all.filter(({ isReached }) => isReached),
    unreached: all.filter(({ isReached }) => !isReached),
    cite: citing(sources, disk),
    byPath: build.settings.byPath,
    isVerbatim: sources.isVerbatim,
  };

  const needy = new Set<Node>();
  for (const finding of graphHazards(graph)) {
    const node = nodes.get(finding.file);
    if (!node || node.staysAtPath) continue;
    needy.add(node);
    diagnostics.found(finding);
  }
  // What such a module imports is not rewritten, so everyone else has to use the same URL for it.
  const alike = (node: Node): Node[] => importsOf(node).filter(({ isReached }) => node.isReached || !isReached);
  for (const node of reachable(needy, alike)) node.inFolder = !node.staysAtPath;

  const hazardsOf = pageHazards(graph);
  const pages: LinkedPage[] = [];
  const views: PageUses[] = [];
  for (const page of all.filter(({ staysAtPath, file }) => staysAtPath && !sources.isVerbatim(file))) {
    // Correcting it by path may have moved its references, and added some.
    const scanned = await scanPublicForm(page, scanner);
    if (!scanned?.encoding) continue;
    const uses = pageUses(page, scanned, nodes);
    if (isViewPage(page.file.path)) {
      views.push(uses);
      continue;
    }
    const findings = hazardsOf(uses);
    for (const finding of findings) diagnostics.found(finding);
    pages.push({ ...uses, page, byPath: new Set(findings.map(({ file }) => file)) });
  }
  if (views.length > 0 || !all.some(({ file }) => isPage(file.path))) {
    const { ofViews, ofOthers } = findingsForRendered(views, all, hazardsOf, build);
    for (const finding of ofViews) diagnostics.found(finding);
    const paths = new Set([...ofViews, ...ofOthers].map(({ file }) => file));
    for (const node of all) node.byPath = paths.has(node.file.path);
  }
  return pages;
}

/** Scans a page or web manifest as it is about to be served. */
export function scanPublicForm(
  { file: { path }, publicContent }: Node,
  scanner: Scanner,
): Promise<ScannedText | undefined> {
  return scanner.scan({ path, content: publicContent }, isPage(path) ? "html" : "web-manifest");
}
