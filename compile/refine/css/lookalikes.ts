/** About a tenth of a second of esbuild's time. */
const MOST_COMPARISONS = 2_000_000;

/**
 * Whether a sheet has thousands of rules that differ only in their names and URLs. To find duplicates, esbuild's syntax
 * minifier compares each such rule with every other.
 */
export function hasManyLookalikes(css: string): boolean {
  if (css.length < 30_000) return false;
  const seen = new Map<string, number>();
  let comparisons = 0;
  for (const rule of css.replace(/url\([^)]*\)?/gi, "url").split("}")) {
    const open = rule.lastIndexOf("{");
    const shape = rule.slice(0, open).replace(/[.#](?:[\w\u0080-\uffff-]|\\.)+/g, ".") + rule.slice(open);
    const earlier = open < 0 ? 0 : (seen.get(shape) ?? 0);
    seen.set(shape, earlier + 1);
    comparisons += earlier;
  }
  return comparisons > MOST_COMPARISONS;
}
