import { bufferContent } from "../../src/fs/content.js";
import type { Slot } from "../../src/pack/manifest.js";
import { findAnySpelling } from "../../src/paths.js";
import { isPage } from "../base/file-kinds.js";
import { reachable } from "../base/graph.js";
import { byteOffsets } from "../base/text-edits.js";
import { urlFromBase } from "../references/base-url.js";
import { couldName } from "../references/mentions.js";
import type { Reference, Scan, Span } from "../references/reference.js";
import type { Scanner } from "../references/scanner.js";
import { isRenamed, loadsModule, type Node } from "./node.js";
import { mayBeFromRoot, pathAsked } from "./resolve-reference.js";

/** A page's public form is UTF-8 or has ASCII in common with it, so that URLs can be put into it as they are. */
export function narrowPage(page: Node): void {
  if (!page.scanned?.encoding?.startsWith("utf-16") || page.content !== page.file.content || page.edges.length === 0)
    return;
  page.publicContent = bufferContent(Buffer.from(`\ufeff${page.scanned.text}`));
}

/** The scripts that a script runs along with itself. */
export function modulesWith(script: Node): Node[] {
  return [...reachable([script], ({ edges }) => edges.filter(loadsModule).map(({ target }) => target))];
}

/** Records where a page or web manifest refers to the pack's files. */
export async function slotsOf(page: Node, nodes: ReadonlyMap<string, Node>, scanner: Scanner): Promise<Slot[]> {
  const { path } = page.file;
  // Correcting it by path may have moved its references, and added some.
  const scanned = await scanner.scan({ path, content: page.publicContent }, isPage(path) ? "html" : "web-manifest");
  if (!scanned?.encoding || scanned.scan.pinsAll) return [];
  const { scan } = scanned;
  const isCode = ({ kind }: Reference, target?: Node): boolean =>
    kind.startsWith("module") || kind.endsWith("import") || kind === "script" || target?.isModule === true;
  const scripts = page.edges
    .filter(({ reference, target }) => isCode(reference, target))
    .flatMap(({ target }) => modulesWith(target));
  // Scripts share modules, so either all of a page's keep their paths, or none does.
  const scans = [scan, ...scripts.flatMap((script) => script.scanned?.scan ?? [])];
  const isPinned = scans.some(({ pinsScripts }) => pinsScripts) || loadsOwnModulesByPath(scans, scripts, nodes);
  const editsImages = scans.some(({ editsImageUrls }) => editsImageUrls);
  const editsSheets = scans.some(({ editsSheetUrls }) => editsSheetUrls);
  const sheets = [
    ...reachable(editsSheets ? nodes.values() : page.edges.map(({ target }) => target), ({ edges, staysAtPath }) =>
      staysAtPath ? [] : edges.map(({ target }) => target),
    ),
  ];
  const tests = [scan, ...sheets.map(({ scanned }) => scanned?.scan)].flatMap((each) => each?.nameTests ?? []);
  const isMatchedAsWritten = (url: string): boolean =>
    tests.some(({ operator, value }) => (operator === "^" ? url.startsWith(value) : operator === "" && url === value));
  const startsWorker = scripts.some((script) => script.scanned?.scan.startsWorker);

  const slots: Slot[] = [];
  for (const reference of scan.references) {
    const url = urlFromBase(reference.path, scan.base);
    if (url === undefined || mayBeFromRoot(path, reference, (other) => nodes.has(other))) continue;
    const wanted = pathAsked(path, url);
    const target = findAnySpelling(wanted, (spelling) => nodes.get(spelling));
    if (
      isCode(reference, target)
        ? isPinned
        : isMatchedAsWritten(reference.path) || (/\.css$/i.test(wanted) ? editsSheets : editsImages)
    )
      continue;
    const isLocal = reference.sameOrigin || (startsWorker && isCode(reference, target));
    const add = ({ start, end }: Span, fill: Slot["fill"]): void => {
      slots.push({ start, end, fill, target: target?.file.path ?? wanted, ...(isLocal && { sameOrigin: true }) });
    };
    if (
      reference.kind === "module-folder" &&
      [...nodes.keys()].some((other) => wanted === "" || other.startsWith(`${wanted}/`))
    )
      add(reference, "folder");
    if (!target || !isRenamed({ reference, target, isRightAsWritten: true })) continue;
    add(reference, "url");
    if (reference.integrity) add(reference.integrity, "integrity");
    if (reference.crossoriginAt !== undefined)
      add({ start: reference.crossoriginAt, end: reference.crossoriginAt }, "crossorigin");
  }
  const offsets = byteOffsets(
    page.publicContent.bytes(),
    scanned.text,
    scanned.encoding,
    slots.flatMap(({ start, end }) => [start, end]),
  );
  return slots
    .map((slot) => ({ ...slot, start: offsets.get(slot.start) as number, end: offsets.get(slot.end) as number }))
    .sort((a, b) => a.start - b.start);
}

/** A module that code adds to the page by its path would bring second copies of the modules that it shares with the page. */
function loadsOwnModulesByPath(
  scans: readonly Scan[],
  scripts: readonly Node[],
  nodes: ReadonlyMap<string, Node>,
): boolean {
  const mentions = scans.flatMap((scan) => scan.mentions ?? []);
  if (mentions.length === 0) return false;
  const mentioned = [...nodes.values()].filter(
    ({ isModule, file }) => isModule && mentions.some((name) => couldName(name, file.path)),
  );
  return mentioned.flatMap(modulesWith).some((module) => scripts.includes(module));
}
