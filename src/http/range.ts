/** The bytes from `start` up to, not including, `end`. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

/**
 * Reads a `Range` field (RFC 9110, 14.1.2). Undefined means that the whole file is sent:
 * for another unit, a malformed field, or several ranges that could each be served.
 */
export function parseRange(field: string, size: number): Span | "unsatisfiable" | undefined {
  if (!/^bytes=/i.test(field)) return undefined;
  const specs = field
    .slice(6)
    .split(",")
    .map((spec) => spec.trim())
    .filter(Boolean);
  const spans: Span[] = [];
  for (const spec of specs) {
    const [, first, last] = /^(\d*)-(\d*)$/.exec(spec) ?? [];
    if (first) {
      if (last && BigInt(last) < BigInt(first)) return undefined;
      if (Number(first) < size)
        spans.push({ start: Number(first), end: last ? Math.min(Number(last) + 1, size) : size });
    } else if (!last) {
      return undefined;
    } else if (Number(last) > 0) {
      // The end of an empty file is satisfiable, but no Content-Range can describe it.
      if (size === 0) return undefined;
      spans.push({ start: Math.max(size - Number(last), 0), end: size });
    }
  }
  if (specs.length === 0 || spans.length > 1) return undefined;
  return spans[0] ?? "unsatisfiable";
}
