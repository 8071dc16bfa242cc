import type { Sighting, TextRule } from "../rule.js";
import { sighting } from "../rule.js";

/** AngularJS reads the names of parameters, and RequireJS looks for calls of `require` in a factory's source. */
const PARSES_FUNCTIONS =
  /\bangular\s*\.\s*module\s*\(|\(\s*require\s*(?:,\s*exports\s*(?:,\s*module\s*)?)?\)\s*(?:\{|=>)|\brequire\s*=>/;

/** Code that reads the source of its own functions needs every name in them, and no helper added. */
export const ownSource: TextRule = (code, language) => {
  const seen = language === "script" ? readingOfSource(code) : undefined;
  return seen && { ...seen, readsSource: true };
};

function readingOfSource(code: string): Sighting | undefined {
  const parsed = sighting(code, PARSES_FUNCTIONS, "names", "a library reads the source of its functions");
  if (parsed) return parsed;
  if (/\bnew\s+Blob\s*\(/.test(code) && /\bnew\s+(?:Shared)?Worker\s*\(|\.addModule\s*\(/.test(code))
    return sighting(code, /\bnew\s+Blob\s*\(/, "names", "it may make a worker of the source of its functions");
  const at = memberOfOwnFunction(code, /\.toString\(\)/g);
  return at === undefined ? undefined : { keeps: "names", at, phrase: "it reads the source of its own function" };
}

/** Where code takes a member, which a global pattern matches, of a function or class that it declares. */
export function memberOfOwnFunction(code: string, member: RegExp): number | undefined {
  let declared: Set<string | undefined> | undefined;
  for (const { index } of code.matchAll(member)) {
    const owner = /(?<![.\w$])[\w$]{3,}$/.exec(code.slice(Math.max(index - 64, 0), index))?.[0];
    if (owner === undefined) continue;
    declared ??= new Set(Array.from(code.matchAll(/\b(?:class|function)\s+([\w$]+)/g), (match) => match[1]));
    if (declared.has(owner)) return index;
  }
  return undefined;
}
