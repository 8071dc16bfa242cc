import { messageOf } from "../errors.js";

const MOST_REMEMBERED = 1000;
const reported = new Set<string>();

/** Tells the operator, once, of a fault that no caller can be handed: a process warning of type `ZassetsWarning`. */
export function reportFailure(error: unknown): void {
  const message = messageOf(error);
  if (reported.has(message)) return;
  if (reported.size === MOST_REMEMBERED) reported.clear();
  reported.add(message);
  process.emitWarning(message, "ZassetsWarning");
}
