import { existsSync } from "node:fs";
import { totalmem } from "node:os";
import type { ConfigChoice, ConfiguredPack } from "../compile/job/config.js";
import { generatePack } from "../compile/job/generate.js";
import type { GenerateOptions } from "../compile/job/generate-options.js";
import { planOf } from "../compile/job/plan.js";
import type { Summary } from "../compile/job/summary.js";
import { usageError } from "../compile/options/check.js";
import { MIB } from "../src/limits.js";
import { Reporter } from "./reporter.js";
import { isTerminal, output } from "./terminal.js";

/** The flags of the main command. */
export interface BuildFlags extends GenerateOptions, ConfigChoice {
  watch?: boolean;
}

/** `zassets [inputs...]`. */
export async function build(inputs: string[], { config, only, watch, ...flags }: BuildFlags): Promise<void> {
  const isNamed = inputs.length > 0 || flags.source !== undefined;
  if (isNamed && (config !== undefined || only !== undefined))
    throw usageError("--config and --only build the packs of a config. Leave out the inputs.");
  const packs = isNamed
    ? [packOf(inputs, flags)]
    : await (await import("../compile/job/config.js")).packsOf({ config, only }, flags, process.cwd());
  if (watch) return (await import("./watch.js")).watchPacks(packs);

  spareGarbageCollection();
  // The packs of a config make one JSON document.
  const asList = !isNamed && flags.json === true;
  const summaries: Summary[] = [];
  for (const pack of packs) {
    const reporter = new Reporter(pack.options);
    const summary = await generatePack(pack, reporter.eventsWith(pack.options)).finally(() => reporter.stop());
    if (asList) summaries.push(summary);
    else reporter.summarize(summary);
  }
  if (asList) output(`${JSON.stringify(summaries)}\n`);
}

/**
 * esbuild spends a third of its time collecting garbage, which its own command does without. Its process ends with this
 * build, so it is told to collect only when it nears a bound.
 */
function spareGarbageCollection(): void {
  if (process.env.GOGC !== undefined || process.env.GOMEMLIMIT !== undefined) return;
  const memory = Math.min(process.constrainedMemory?.() || totalmem(), totalmem());
  process.env.GOGC = "off";
  process.env.GOMEMLIMIT = String(Math.floor(Math.min(memory / 4, 1024 * MIB)));
}

function packOf(inputs: string[], flags: GenerateOptions): ConfiguredPack {
  const isModule = flags.embed || flags.data || flags.standalone || flags.template !== undefined;
  if (flags.output !== undefined || !isModule || !isTerminal(1)) return planOf({ ...flags, inputs });
  return planOf({
    ...flags,
    inputs,
    embed: flags.embed ?? flags.standalone,
    output: existsSync("tsconfig.json") ? "assets.gen.ts" : "assets.gen.js",
  });
}
