import type { Message } from "esbuild";
import { isOurError } from "../../src/errors.js";
import { buildError, type Position } from "./diagnostics.js";

/** The errors of a failed esbuild call. Anything else is thrown on. */
export function errorsOf(failure: unknown): Message[] {
  const errors = (failure as { errors?: Message[] } | undefined)?.errors;
  if (Array.isArray(errors) && errors.length > 0) return errors;
  throw failure;
}

/** Where an esbuild message points. */
export function positionOf({ location }: Message): Position {
  return location ? { line: location.line, column: location.column + 1 } : {};
}

/** The error for a failed build of a user's program. `entry` names what has no place of its own. */
export function failureOf(failure: unknown, entry: string): unknown {
  const errors = errorsOf(failure);
  const faults = errors.slice(0, 20).map((error) => {
    const { text, location } = error;
    const remedy = text.startsWith("Could not resolve")
      ? ". Check the path and its extension, or install the package."
      : "";
    const place =
      location && location.file !== "<stdin>" ? { file: location.file, ...positionOf(error) } : { file: entry };
    return { ...place, message: text + remedy };
  });
  return errors.find(({ detail }) => isOurError(detail))?.detail ?? buildError(...faults);
}
