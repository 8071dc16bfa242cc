import { encodePath } from "../paths.js";
import { splice } from "../text/splice.js";
import type { Slot } from "./manifest.js";

/** What is known of the files that a page's slots name. Undefined leaves a slot as it was written. */
export interface SlotTargets {
  name(target: string): string | undefined;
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
  const fill = ({ fill: kind, target, sameOrigin }: Slot): string | undefined => {
    if (sameOrigin && prefix.isForeign) return undefined;
    if (kind === "integrity") return targets.integrity(target);
    // Integrity can be checked only on a response that the page is allowed to read.
    if (kind === "crossorigin") return prefix.isForeign ? ' crossorigin="anonymous"' : undefined;
    const name = kind === "folder" ? targets.folder(target) : targets.name(target);
    return name && prefix.url + encodePath(name);
  };
  return splice(
    page,
    slots.flatMap((slot) => {
      const text = fill(slot);
      return text === undefined ? [] : { start: slot.start, end: slot.end, text };
    }),
  );
}
