import { MIB } from "../../src/limits.js";

/** The tree of a larger script takes gigabytes. */
const MOST_CHARACTERS = 12 * MIB;

/** How deep a tree may be, in brackets. The parser is native code, and ends the process when its stack is full. */
const MOST_DEPTH = 1000;
/** What each link of a chain takes of the stack, beside a bracket's 1. */
const [RIGHT_LINK, LEFT_LINK] = [1 / 3, 1 / 12];

const TOKEN =
  /"(?:[^"\\\n]|\\[\s\S]){0,5000}"|'(?:[^'\\\n]|\\[\s\S]){0,5000}'|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|[;}]\s*else\b|\b(?:if|while|do|new|await|yield|typeof|void)\b|[()[\]{},;?=:.+*/|&<!~^%`-]/g;

/** Whether the parser can be trusted with a script. It errs only towards "no", and only for code that no person wrote. */
export function isParsable(code: string): boolean {
  if (code.length > MOST_CHARACTERS) return false;
  const outer: number[] = [];
  let [base, depth] = [0, 0];
  for (const token of (code.length > MOST_DEPTH && code.match(TOKEN)) || []) {
    const first = token[0] as string;
    if ("([{".includes(first)) {
      outer.push(base, depth);
      base = ++depth;
    } else if (")]}".includes(first)) {
      depth = outer.pop() ?? 0;
      base = outer.pop() ?? 0;
      if (token === "}") depth = base;
    } else if (token === "," || token === ";") depth = base;
    else if ("?=:".includes(first) || (first >= "a" && first <= "z")) depth += RIGHT_LINK;
    else if (token.length === 1) depth += LEFT_LINK;
    if (depth > MOST_DEPTH) return false;
  }
  return true;
}
