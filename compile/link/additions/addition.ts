import { bufferContent, integrityOf } from "../../../src/fs/content.js";
import type { Slot } from "../../../src/pack/manifest.js";
import { escapeHtml } from "../../../src/text/html-escape.js";
import { type Edit, splice } from "../../../src/text/splice.js";
import type { Fact } from "../../base/facts.js";
import { byteOffsets } from "../../base/text-edits.js";
import { startsWorker, type Vertex } from "../../references/graph.js";
import type { Use } from "../../references/page-uses.js";
import { urlFrom } from "../by-path.js";
import type { Node } from "../node.js";
import type { LinkedPage } from "../obey-hazards.js";
import { fetchesCode } from "./hints.js";

/** Tells the user that a page goes without what they asked for, because of what some code does. */
export type Forgo = (code: Vertex, fact: Fact, message: string) => void;

/** Text that is added to a page. A hole is filled when the page is served; until then it has what is right by path. */
export type Piece = string | (Pick<Slot, "fill" | "target" | "sameOrigin"> & { readonly text: string });

/** What is added at an offset in the text of a page's public form. */
export interface Addition {
  readonly at: number;
  readonly pieces: readonly Piece[];
}

/** Makes the pieces that refer to a page's files, as its own references do. */
export class Holes {
  readonly #page: LinkedPage;
  readonly #isLocal: boolean;

  constructor(page: LinkedPage) {
    this.#page = page;
    this.#isLocal = page.scanned.scan.policies !== undefined || page.scripts.some(startsWorker);
  }

  /** `via` is the page's own reference that leads to the file. */
  url(target: Node, via: Use): Piece {
    const url = urlFrom(this.#page.page, target);
    return this.#hole("url", target, via, url.startsWith("../") ? url : `./${url}`);
  }

  integrity(target: Node, via: Use): Piece {
    return this.#hole("integrity", target, via, integrityOf(target.content));
  }

  /** The attribute that a check needs, where the file comes from another origin. */
  crossorigin(target: Node, via: Use): Piece {
    return this.#hole("crossorigin", target, via, "");
  }

  #hole(fill: Slot["fill"], target: Node, via: Use, text: string): Piece {
    if (this.#page.byPath.has(via.path)) return text;
    const isLocal = via.reference.sameOrigin || (this.#isLocal && fetchesCode(via));
    return { fill, target: target.file.path, text, ...(isLocal && { sameOrigin: true }) };
  }
}

/** Puts additions into a page's public form, and returns all of its slots. */
export function applyAdditions(
  { page, scanned }: LinkedPage,
  slots: readonly Slot[],
  additions: readonly Addition[],
): Slot[] {
  if (additions.length === 0) return [...slots];
  const bytes = page.publicContent.bytes();
  const offsets = byteOffsets(
    bytes,
    scanned.text,
    scanned.encoding as string,
    additions.map(({ at }) => at),
  );
  const edits: Edit[] = [];
  const all: Slot[] = [];
  let [shift, next] = [0, 0];
  const keepSlotsBefore = (limit: number): void => {
    for (let slot = slots[next]; slot && slot.start < limit; slot = slots[++next])
      all.push({ ...slot, start: slot.start + shift, end: slot.end + shift });
  };
  for (const { at, pieces } of additions.toSorted((a, b) => a.at - b.at)) {
    const start = offsets.get(at) as number;
    keepSlotsBefore(start);
    for (const piece of pieces) {
      const { text, ...hole } = typeof piece === "string" ? { text: piece } : piece;
      const length = Buffer.byteLength(text);
      if ("fill" in hole) all.push({ start: start + shift, end: start + shift + length, ...hole });
      shift += length;
    }
    edits.push({
      start,
      end: start,
      text: pieces.map((piece) => (typeof piece === "string" ? piece : piece.text)).join(""),
    });
  }
  keepSlotsBefore(Number.POSITIVE_INFINITY);
  page.publicContent = bufferContent(splice(bytes, edits));
  // Only a page with a slot is served in its public form. This one is never filled.
  return all.length > 0 ? all : [{ start: 0, end: 0, fill: "crossorigin", target: page.file.path, sameOrigin: true }];
}

/** An attribute to copy, or nothing where there is no value. */
export function copied(name: string, value: string | undefined): string {
  return value === undefined ? "" : ` ${name}="${escapeHtml(value)}"`;
}
