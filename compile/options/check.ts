import { ZassetsError } from "../../src/errors.js";
import { didYouMean } from "../../src/text/nearest.js";

/** One value or several. */
export type Many<T> = T | readonly T[];

/** The kinds of value that an option takes. */
export type OptionKind = "boolean" | "string" | "strings" | "number" | "function" | "other";

/** The error for a wrong option. */
export function usageError(message: string): ZassetsError {
  return new ZassetsError("ERR_USAGE", message);
}

/** One value or several, as a list. */
export function listOf<T>(value: Many<T> | undefined): T[] {
  return value === undefined ? [] : ([value].flat() as T[]);
}

/** Refuses an unknown key, or a value of the wrong kind. `where` begins the message. */
export function checkOptions(options: object, known: Record<string, OptionKind>, where = ""): void {
  for (const [key, value] of Object.entries(options)) {
    const kind = Object.hasOwn(known, key) ? known[key] : undefined;
    if (!kind) throw usageError(`${where}unknown option "${key}".${didYouMean(key, Object.keys(known))}`);
    const fits = kind === "strings" ? listOf(value).every((item) => typeof item === "string") : typeof value === kind;
    if (value === undefined || kind === "other" || fits) continue;
    const wanted = kind === "strings" ? "string or a list of strings" : kind;
    throw usageError(`${where}the option "${key}" is ${JSON.stringify(value)}. Give a ${wanted}.`);
  }
}

/** Checks that a flag's value is from 1 to `most`. */
export function wholeNumber(flag: string, value: number, most: number): number {
  if (Number.isInteger(value) && value >= 1 && value <= most) return value;
  throw usageError(`${flag} cannot be ${value}. Give a whole number from 1 to ${most}.`);
}
