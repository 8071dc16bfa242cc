import { existsSync } from "node:fs";
import { isatty } from "node:tty";
import { type GenerateOptions, generate } from "../compile/generate.js";
import { type MessageFlags, reported } from "./reporter.js";

/** `zassets [inputs...]`. */
export async function build(
  inputs: string[],
  { log, json, quiet, ...flags }: GenerateOptions & MessageFlags,
): Promise<void> {
  const fallback = existsSync("tsconfig.json") ? "assets.gen.ts" : "assets.gen.js";
  const output = flags.output ?? (flags.embed && isatty(1) ? fallback : undefined);
  await reported({ log, json, quiet }, (events) => generate({ ...flags, ...events, inputs, output }));
}
