import { MAP_HASH, MAP_START } from "../../../src/pack/slots.js";
import { extensionOf } from "../../../src/paths.js";
import { reachable } from "../../base/graph.js";
import { loadsModule } from "../../references/graph.js";
import type { Use } from "../../references/page-uses.js";
import type { Span } from "../../references/reference.js";
import type { Node } from "../node.js";
import type { LinkedPage } from "../obey-hazards.js";
import type { Addition, Piece } from "./addition.js";
import { copied, type Holes } from "./addition.js";
/** Makes a page check its scripts and sheets: by attributes, and what those import by an import map. */
export function integrityChecksOf(page: LinkedPage, holes: Holes): Addition[] {
  const additions: Addition[] = [];
  const imported = new Map<Node, Use>();
  for (const use of page.uses) {
    const { element, integrity, kind } = use.reference;
    const target = use.target as Node | undefined;
    const isSheet = element?.name === "link" && extensionOf(use.path) === ".css" && kind === "asset";
    if (!target || !(use.isCode || isSheet)) continue;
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

/** The modules and sheets that a script loads, now or later. */
function loadedBy({ edges }: Node): Node[] {
  return edges.filter((edge) => loadsModule(edge) || edge.reference.kind === "preload").map(({ target }) => target);
}

/** Some browsers take only one import map, so the page's own gets the entries, unless a policy holds its hash. */
function mapWith(entries: Piece[], { scanned: { text, scan }, uses }: LinkedPage): Addition[] {
  const { importMap, nonce, policies = [] } = scan;
  const strict = policies.flatMap((span) => directivesWithoutInline(text, span));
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

/** Where the name ends of the directive by which a policy refuses an inline script that it has no hash of. */
function directivesWithoutInline(text: string, { start, end }: Span): number[] {
  const policy = text.slice(start, end);
  const directive = ["script-src-elem", "script-src", "default-src"]
    .map((name) => new RegExp(`(${name})(?=\\s)[^;]*`, "i").exec(policy))
    .find(Boolean);
  const allowsInline = directive?.[0].includes("unsafe-inline") && !/sha\d+-|nonce-/.test(directive[0]);
  return !directive || allowsInline ? [] : [start + directive.index + (directive[1] as string).length];
}
