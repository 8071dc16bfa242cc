/** The content codings that a pack can hold. */
export type Coding = "br" | "gzip" | "identity";

const CODINGS: readonly Coding[] = ["br", "gzip", "identity"];
const PLAIN: readonly Coding[] = ["identity"];
const MOST_REMEMBERED = 100;
const remembered = new Map<string, readonly Coding[]>();

/** The codings that an `Accept-Encoding` field accepts, best first (RFC 9110, 12.5.3). */
export function acceptedCodings(field: string | undefined): readonly Coding[] {
  if (field === undefined) return PLAIN;
  let codings = remembered.get(field);
  if (codings) return codings;
  codings = parse(field);
  if (remembered.size === MOST_REMEMBERED) remembered.clear();
  remembered.set(field, codings);
  return codings;
}

function parse(field: string): Coding[] {
  const weights = new Map<string, number>();
  for (const member of field.toLowerCase().split(",")) {
    const [name = "", ...parameters] = member.split(";").map((part) => part.trim());
    const q = parameters.find((parameter) => /^q\s*=/.test(parameter))?.replace(/^q\s*=\s*/, "") ?? "1";
    // A weight that cannot be read is no consent.
    weights.set(name === "x-gzip" ? "gzip" : name, /^\d*\.?\d*$/.test(q) ? Math.min(Number(q) || 0, 1) : 0);
  }
  // Identity is acceptable unless it is refused, but anything that is asked for comes before it.
  const weightOf = (coding: Coding): number =>
    weights.get(coding) ?? weights.get("*") ?? (coding === "identity" ? Number.MIN_VALUE : 0);
  return CODINGS.filter((coding) => weightOf(coding) > 0).sort((a, b) => weightOf(b) - weightOf(a));
}
