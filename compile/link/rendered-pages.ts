import type { Finding } from "../base/finding.js";
import { reachable } from "../base/graph.js";
import { COMPUTED } from "../collect/view-page.js";
import { importsOf } from "../references/graph.js";
import type { PageUses, Use } from "../references/page-uses.js";
import { languageOf } from "../references/scanner.js";
import type { LinkNeeds } from "./needs.js";
import type { Node } from "./node.js";

/**
 * Finds the files that a page which a server renders has to ask for by path. Layouts and includes put `views` together
 * in ways that are not known, so they count as one page. Without any, that page may load every script.
 */
export function findingsForRendered(
  views: readonly PageUses[],
  nodes: readonly Node[],
  hazardsOf: (page: PageUses) => Iterable<Finding>,
  { sources }: LinkNeeds,
): { ofViews: Finding[]; ofOthers: Finding[] } {
  const files = nodes.filter(({ staysAtPath }) => !staysAtPath);
  const first = views[0]?.page ?? files[0];
  if (!first) return { ofViews: [], ofOthers: [] };
  const isScript = ({ file }: { file: { path: string } }): boolean => languageOf(file.path) === "script";
  const uses = views.flatMap((view) => view.uses).map((use) => ({ ...use, isCode: use.isCode || isCodeOf(use) }));
  const loaded =
    views.length > 0 ? uses.flatMap(({ isCode, target }) => (isCode && target) || []) : files.filter(isScript);
  const facts = views.flatMap(({ page }) =>
    page.facts.map((fact) => ({ ...fact, file: sources.display(page.file.origin), line: 1 })),
  );
  // Only tags are rewritten, so what inline code or an import map names is asked for by path.
  const pinsScripts =
    views.some((view) => view.scanned.scan.pinsScripts || computesImport(view)) || uses.some(isInCode);
  const scan = { references: [], pinsScripts, pinsAll: views.some(({ scanned }) => scanned.scan.pinsAll) };
  const whole = {
    page: { ...first, facts, edges: views.flatMap(({ page }) => page.edges) },
    scanned: { text: views.map(({ scanned }) => scanned.text).join("\n"), encoding: "utf-8", scan },
    scripts: [...reachable(loaded, importsOf)],
  };

  // A computed URL may name any other file.
  const used = new Set(uses.map(({ path }) => path));
  const others = files
    .filter(({ file }) => !used.has(file.path))
    .map(
      (target): Use => ({
        reference: { start: 0, end: 0, path: `/${target.file.path}`, kind: isScript(target) ? "script" : "asset" },
        path: target.file.path,
        target,
        isCode: isScript(target),
      }),
    );
  return { ofViews: [...hazardsOf({ ...whole, uses })], ofOthers: [...hazardsOf({ ...whole, uses: others })] };
}

/** Whether a template fills in what its inline code imports, which may then be any module, by its path. */
function computesImport({ scanned: { scan } }: PageUses): boolean {
  const paths = scan.references
    .filter(({ kind, element }) => kind.endsWith("import") && !element)
    .map(({ path }) => path);
  return [...paths, ...(scan.bareImports ?? []).map(({ specifier }) => specifier)].some((path) =>
    path.includes(COMPUTED),
  );
}

function isCodeOf({ target, reference }: Use): boolean {
  return target !== undefined && reference.kind === "asset" && languageOf(target.file.path) === "script";
}

function isInCode({ reference, isCode, target }: Use): boolean {
  return (
    isCode &&
    (target !== undefined || reference.kind === "module-folder") &&
    reference.kind !== "navigation" &&
    !reference.element
  );
}
