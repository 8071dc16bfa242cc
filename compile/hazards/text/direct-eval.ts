import type { Sighting } from "../rule.js";
import { sighting } from "../rule.js";
/** `eval` reads variables by name, and a bundle renames those that clash. */
export function directEval(code: string): Sighting | undefined {
  return sighting(code, /(?<![.\w$])eval\s*\(/, "names", "eval may read its variables by name");
}
