import { bufferContent } from "../../src/fs/content.js";
import type { Slot } from "../../src/pack/manifest.js";
import { findAnySpelling } from "../../src/paths.js";
import { isPage } from "../build-file.js";
import { reachable } from "../cycles.js";
import { urlFromBase } from "../references/base-url.js";
import type { Reference, Span } from "../references/reference.js";
import type { Scanner } from "../references/scanner.js";
import { byteOffsets } from "../text-edits.js";
import { isRenamed, loadsModule, type Node } from "./node.js";
import { pathAsked } from "./resolve-reference.js";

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
  if (!scanned?.encoding) return [];
  const { scan } = scanned;
  const isCode = ({ kind }: Reference, target?: Node): boolean =>
    kind.startsWith("module") || kind.endsWith("import") || kind === "script" || target?.isModule === true;
  const scripts = page.edges
    .filter(({ reference, target }) => isCode(reference, target))
    .flatMap(({ target }) => modulesWith(target));
  // Scripts share modules, so either all of a page's keep their paths, or none does.
  const isPinned = scan.pinsScripts || scripts.some((script) => script.scanned?.scan.pinsScripts);
  const startsWorker = scripts.some((script) => script.scanned?.scan.startsWorker);

  const slots: Slot[] = [];
  for (const reference of scan.references) {
    const url = urlFromBase(reference.path, scan.base);
    if (url === undefined) continue;
    const wanted = pathAsked(path, url);
    const target = findAnySpelling(wanted, (spelling) => nodes.get(spelling));
    if (isPinned && isCode(reference, target)) continue;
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
