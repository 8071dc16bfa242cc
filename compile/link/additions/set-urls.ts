import { extensionOf } from "../../../src/paths.js";
import { type Fact, factOf, factsOf } from "../../base/facts.js";
import type { Vertex } from "../../references/graph.js";
import type { PageUses } from "../../references/page-uses.js";

const KINDS = {
  sheet: { sets: "sets-href", edits: "edits-sheet-url", endings: /^\.css$/ },
  image: {
    sets: "sets-src",
    edits: "edits-image-url",
    endings: /^\.(?:a?png|jpe?g|jfif|jxl|gif|webp|avif|svg|bmp|ico)$/,
  },
} as const;

/** A URL with such an ending may lead to a file of any type. */
const SAYS_NOTHING = /^$|\*|^\.(?:php|aspx?|ashx|jsp|cgi)$/;

/** Where a page's code may give one of its elements the URL of another sheet or image; undefined if nowhere. */
export function whereUrlIsSet({ page, scripts }: PageUses, kind: keyof typeof KINDS): [Vertex, Fact] | undefined {
  const { sets, edits, endings } = KINDS[kind];
  const mayFit = (pattern: string): boolean => {
    if (/^(?:#|mailto:|tel:|javascript:)/i.test(pattern)) return false;
    const ending = /^(?:data|blob):/i.test(pattern) ? "" : extensionOf(pattern.replace(/[?#].*/s, ""));
    return endings.test(ending) || SAYS_NOTHING.test(ending);
  };
  for (const code of [page, ...scripts]) {
    const fact = factOf(code, edits) ?? factsOf(code, sets).find(({ value }) => mayFit(value));
    if (fact) return [code, fact];
  }
  return undefined;
}
