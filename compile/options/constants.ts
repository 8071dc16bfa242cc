import { listOf, type Many, usageError } from "./check.js";
import type { CompilerOptions } from "./compiler-options.js";

const NAME = /^[\p{ID_Start}$_][\p{ID_Continue}$]*(?:\.[\p{ID_Start}$_][\p{ID_Continue}$]*)*$/u;

/** Reads `--define`. */
export function definesOf(define: CompilerOptions["define"]): Record<string, string> {
  const isTable = typeof define === "object" && define !== null && !Array.isArray(define);
  const pairs: [string, unknown][] = isTable ? Object.entries(define) : listOf(define as Many<string>).map(splitPair);
  for (const [name, expression] of pairs) {
    if (!NAME.test(name))
      throw usageError(`--define cannot set "${name}". Give a name such as VERSION or process.env.API_URL.`);
    if (
      typeof expression === "string" &&
      (NAME.test(expression) || isJson(expression) || /^'[^'\\\n]*'$/.test(expression))
    )
      continue;
    const remedy = `Give JSON or a name. Text needs quotes of its own, as in --define '${name}="text"'.`;
    throw usageError(`--define ${name} cannot be ${String(expression) || "empty"}. ${remedy}`);
  }
  return Object.fromEntries(pairs) as Record<string, string>;
}

/** Whether a variable of the environment may reach a pack. */
export function isPublicVariable(name: string): boolean {
  return /^(?:VITE|PUBLIC)_/.test(name);
}

/** The variables that may reach a pack, in order of name. */
export function publicVariablesOf(variables: Readonly<Record<string, string | undefined>>): Record<string, string> {
  const names = Object.keys(variables).filter(isPublicVariable).sort();
  return Object.fromEntries(names.map((name) => [name, variables[name] ?? ""]));
}

function splitPair(pair: string): [string, string] {
  const at = String(pair).indexOf("=");
  if (at < 0) throw usageError(`--define cannot be "${pair}". Give name=expression, such as DEBUG=false.`);
  return [pair.slice(0, at), pair.slice(at + 1)];
}

function isJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
