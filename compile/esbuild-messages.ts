import type { Message } from "esbuild";
import type { Position } from "./report.js";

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
