import { bufferContent } from "../../src/fs/content.js";
import type { Slot } from "../../src/pack/manifest.js";
import { folderPrefix } from "../../src/paths.js";
import { byteOffsets } from "../base/text-edits.js";
import { startsWorker } from "../references/graph.js";
import type { Span } from "../references/reference.js";
import { fetchesCode } from "./additions/hints.js";
import { isRenamed, type Node } from "./node.js";
import type { LinkedPage } from "./obey-hazards.js";

/** A page's public form is UTF-8 or has ASCII in common with it, so that URLs can be put into it as they are. */
export function narrowPage(page: Node): void {
  if (!page.scanned?.encoding?.startsWith("utf-16") || page.content !== page.file.content || page.edges.length === 0)
    return;
  page.publicContent = bufferContent(Buffer.from(`\ufeff${page.scanned.text}`));
}

/** Records where a page or web manifest refers to the pack's files. */
export function slotsOf({ page, scanned, uses, scripts, byPath }: LinkedPage, paths: readonly string[]): Slot[] {
  const hasWorker = scripts.some(startsWorker);
  const slots: Slot[] = [];
  for (const use of uses) {
    const { reference, path, target } = use;
    if (byPath.has(path)) continue;
    const isLocal = reference.sameOrigin || (hasWorker && fetchesCode(use));
    const add = ({ start, end }: Span, fill: Slot["fill"]): void => {
      slots.push(isLocal ? { start, end, fill, target: path, sameOrigin: true } : { start, end, fill, target: path });
    };
    if (reference.kind === "module-folder" && paths.some((other) => other.startsWith(folderPrefix(path))))
      add(reference, "folder");
    if (!target || !isRenamed({ reference, target })) continue;
    add(reference, "url");
    if (reference.integrity) add(reference.integrity, "integrity");
    if (reference.crossoriginAt !== undefined)
      add({ start: reference.crossoriginAt, end: reference.crossoriginAt }, "crossorigin");
  }
  const offsets = byteOffsets(
    page.publicContent.bytes(),
    scanned.text,
    scanned.encoding as string,
    slots.flatMap(({ start, end }) => [start, end]),
  );
  return slots
    .map((slot) => ({ ...slot, start: offsets.get(slot.start) as number, end: offsets.get(slot.end) as number }))
    .sort((a, b) => a.start - b.start);
}
