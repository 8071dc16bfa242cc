import { type ExeOptions, makeExecutable } from "../compile/executable/exe.js";
import { type MessageFlags, reported } from "./reporter.js";

/** `zassets exe`. */
export function exe(
  program: string,
  inputs: string[],
  { log, json, quiet, ...flags }: Omit<ExeOptions, "program" | "inputs"> & MessageFlags,
): Promise<void> {
  return reported({ log, json, quiet }, (events) => makeExecutable({ ...flags, ...events, program, inputs }));
}
