import { createHash } from "node:crypto";
import { encodePath } from "../paths.js";
import { splice } from "../text/splice.js";
import type { Slot } from "./manifest.js";

/** What is known of the files that a page's slots name. Undefined leaves a slot as it was written. */
export interface SlotTargets {
  name(target: string): string | undefined;
  key(target: string): string | undefined;
  folder(target: string): string | undefined;
  integrity(target: string): string | undefined;
}

/** Fills a page's slots. Names and prefixes are percent-encoded, so they are safe wherever a slot is. */
export function fillSlots(
  page: Buffer,
  slots: readonly Slot[],
  prefix: { url: string; isForeign: boolean },
  targets: SlotTargets,
): Buffer {
  const fill = ({ fill: kind, target, sameOrigin, end }: Slot): string | undefined => {
    if (sameOrigin && prefix.isForeign) return undefined;
    if (kind === "integrity") return targets.integrity(target);
    // Integrity can be checked only on a response that the page is allowed to read.
    if (kind === "crossorigin") return prefix.isForeign ? ' crossorigin="anonymous"' : undefined;
    const name = kind === "folder" ? targets.folder(target) : targets.name(target);
    const key = kind === "url" && page[end] !== "?".charCodeAt(0) ? targets.key(target) : undefined;
    return name && prefix.url + encodePath(name) + (key ? `?${key}` : "");
  };
  const filled = splice(
    page,
    slots.flatMap((slot) => {
      const text = fill(slot);
      return text === undefined ? [] : { start: slot.start, end: slot.end, text };
    }),
  );
  return withMapAllowed(filled);
}

/** Stands in a page's policy for the hash of the import map that `--integrity` adds, which depends on the prefix. */
export const MAP_HASH = "'sha256-zassetsImportMap'";
/** How that map begins. */
export const MAP_START = '<script data-zassets type="importmap"';

function withMapAllowed(page: Buffer): Buffer {
  const map = page.includes(MAP_HASH) ? page.indexOf(MAP_START) : -1;
  if (map < 0) return page;
  const code = page.subarray(page.indexOf(">", map) + 1, page.indexOf("</script>", map));
  const source = `'sha256-${createHash("sha256").update(code).digest("base64")}'`;
  return Buffer.from(page.toString("latin1").replaceAll(MAP_HASH, source), "latin1");
}
