/** Go refuses a pattern that is nested much deeper. */
const LONGEST = 400;

/** A filter that matches every text but the given ones. esbuild's filters are Go's, which cannot look ahead. */
export function everythingBut(texts: readonly string[]): RegExp {
  const usable = [...new Set(texts)].filter((text) => text.length < LONGEST && /^[ -~]+$/.test(text)).sort();
  return new RegExp(usable.length === 0 ? "^" : `^${differing(usable, 0, usable.length, 0)}`);
}

const ESCAPED = Array.from({ length: 127 }, (_, code) => String.fromCharCode(code).replace(/[^\w ]/, "\\$&"));

/** Matches, from `at`, whatever goes on differently from the sorted texts `from` to `to`, which are the same before it. */
function differing(texts: readonly string[], from: number, to: number, at: number): string {
  const endsHere = texts[from]?.length === at;
  let characters = "";
  let ways = endsHere ? "" : "|$";
  for (let start = endsHere ? from + 1 : from, end = start; start < to; start = end) {
    const code = (texts[start] as string).charCodeAt(at);
    while (end < to && texts[end]?.charCodeAt(at) === code) end++;
    characters += ESCAPED[code];
    ways += `|${ESCAPED[code]}${differing(texts, start, end, at + 1)}`;
  }
  return characters === "" ? String.raw`[\s\S]` : `(?:[^${characters}]${ways})`;
}
