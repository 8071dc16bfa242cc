import { type StuffOptions, stuff as stuffExecutable } from "../compile/executable/stuff.js";
import { type MessageFlags, reported } from "./reporter.js";

/** `zassets stuff`. */
export function stuff(
  inputs: string[],
  { log, json, quiet, ...flags }: Omit<StuffOptions, "inputs"> & MessageFlags,
): Promise<void> {
  return reported({ log, json, quiet }, (events) => stuffExecutable({ ...flags, ...events, inputs }));
}
