import { addTo } from "../../base/lists.js";

/** Go refuses a pattern that is nested much deeper. */
const LONGEST = 400;

/** A filter that matches every text but the given ones. esbuild's filters are Go's, which cannot look ahead. */
export function everythingBut(texts: readonly string[]): RegExp {
  const usable = [...new Set(texts)].filter((text) => text.length < LONGEST && /^[ -~]+$/.test(text));
  return new RegExp(usable.length === 0 ? "^" : `^${differing(usable, 0)}`);
}

/** Matches, from `at`, whatever goes on differently from all of `texts`, which are the same before it. */
function differing(texts: readonly string[], at: number): string {
  const byCharacter = new Map<string, string[]>();
  for (const text of texts) if (at < text.length) addTo(byCharacter, text[at] as string, text);
  if (byCharacter.size === 0) return String.raw`[\s\S]`;
  const escaped = (character: string): string => character.replace(/[^\w ]/, "\\$&");
  const ways = [`[^${[...byCharacter.keys()].map(escaped).join("")}]`];
  if (texts.every((text) => at < text.length)) ways.push("$");
  for (const [character, rest] of byCharacter) ways.push(escaped(character) + differing(rest, at + 1));
  return `(?:${ways.join("|")})`;
}
