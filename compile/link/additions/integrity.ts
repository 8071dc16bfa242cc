import { MAP_HASH, MAP_START } from "../../../src/pack/slots.js";
import { extensionOf } from "../../../src/paths.js";
import { reachable } from "../../base/graph.js";
import { loadsModule } from "../../references/graph.js";
import type { Use } from "../../references/page-uses.js";
import type { Node } from "../node.js";
import type { LinkedPage } from "../obey-hazards.js";
import { type Addition, copied, type Forgo, type Holes, type Piece } from "./addition.js";
import { isHint } from "./hints.js";
import { directivesWithoutInline, noncesOf } from "./policy.js";
import { whereUrlIsSet } from "./set-urls.js";

/** Makes a page check its scripts and sheets: by attributes, and what those import by an import map. */
export function integrityChecksOf(page: LinkedPage, holes: Holes, forgo: Forgo): Addition[] {
  const additions: Addition[] = [];
  const imported = new Map<Node, Use>();
  for (const use of checkedUses(page, forgo)) {
    const { element, integrity } = use.reference;
    const target = use.target as Node;
    if (element && !integrity) {
      const crossorigin = element.attributes.crossorigin === undefined ? [holes.crossorigin(target, use)] : [];
      additions.push({
        at: element.nameEnd,
        pieces: [' integrity="', holes.integrity(target, use), '"', ...crossorigin],
      });
    }
    for (const file of reachable(element ? loadedBy(target) : [target], loadedBy))
      if (!imported.has(file)) imported.set(file, use);
  }
  const entries = [...imported].flatMap(([file, use], index): Piece[] => [
    index > 0 ? ',"' : '"',
    holes.url(file, use),
    '":"',
    holes.integrity(file, use),
    '"',
  ]);
  return entries.length > 0 ? [...additions, ...mapWith(entries, page)] : additions;
}

const SHEETS_UNCHECKED =
  "it may set a link's href, so the sheets that its pages link get no integrity. Import them from a script to have them checked.";

function checkedUses(page: LinkedPage, forgo: Forgo): Use[] {
  // The attribute would outlast a change of `href`, and refuse the new sheet. No code is meant for a link that we add.
  const switchesSheets = whereUrlIsSet(page, "sheet");
  const added = new Set(page.scripts.flatMap(({ file }) => [file.styles, ...(file.stylesOn?.values() ?? [])]));
  const isChecked = (use: Use): boolean => {
    const { element, kind } = use.reference;
    const isSheet = element?.name === "link" && extensionOf(use.path) === ".css" && kind === "asset";
    // A preload with `onload` makes itself a stylesheet.
    const isApplied = !isHint(use) || element?.attributes.onload !== undefined;
    if (use.isCode || !isSheet || !isApplied) return use.isCode;
    if (!switchesSheets || added.has(use.path)) return true;
    if (use.target && !use.reference.integrity) forgo(...switchesSheets, SHEETS_UNCHECKED);
    return false;
  };
  // A browser uses a preload only if it was fetched and checked as the later request is.
  const paths = new Set(page.uses.filter(isChecked).map(({ path }) => path));
  return page.uses.filter((use) => use.target && (isChecked(use) || (isHint(use) && paths.has(use.path))));
}

/** The modules and sheets that a script loads, now or later. */
function loadedBy({ edges }: Node): Node[] {
  return edges.filter((edge) => loadsModule(edge) || edge.reference.kind === "preload").map(({ target }) => target);
}

/** Some browsers take only one import map, so the page's own gets the entries, unless a policy holds its hash. */
function mapWith(entries: Piece[], { scanned, uses }: LinkedPage): Addition[] {
  const { text, scan } = scanned;
  const { importMap } = scan;
  const nonce = noncesOf(scanned).script;
  const strict = directivesWithoutInline(scanned);
  if (importMap && (strict.length === 0 || nonce !== undefined)) {
    const code = text.slice(importMap.start, importMap.end);
    const own = /"integrity"\s*:\s*\{/.exec(code);
    const inside = own ? own.index + own[0].length : code.indexOf("{") + 1;
    const comma = code.slice(inside).trimStart().startsWith("}") ? "" : ",";
    return [
      { at: importMap.start + inside, pieces: own ? [...entries, comma] : ['"integrity":{', ...entries, `}${comma}`] },
    ];
  }
  const first = uses.find(({ isCode, reference }) => isCode && reference.tagStart !== undefined)?.reference.tagStart;
  const at = importMap
    ? text.indexOf(">", importMap.end) + 1
    : Math.min(first ?? text.length, scan.headEnd ?? text.length);
  const allowed = nonce === undefined ? strict.map((end) => ({ at: end, pieces: [` ${MAP_HASH}`] })) : [];
  return [
    ...allowed,
    { at, pieces: [`${MAP_START}${copied("nonce", nonce)}>{"integrity":{`, ...entries, "}}</script>"] },
  ];
}
