import { resolve } from "node:path";
import { checkVariable } from "../emit/module.js";
import { type Target, targetOf } from "../emit/target.js";
import type { Output } from "../emit/write-guard.js";
import { checkOptions, listOf, usageError } from "../options/check.js";
import { type Settings, settingsOf } from "../options/settings.js";
import { GENERATE_OPTIONS, type GenerateOptions } from "./generate-options.js";

/** A pack's options, checked. */
export interface Plan {
  readonly options: GenerateOptions;
  readonly settings: Settings;
  readonly target: Target;
  readonly variable: string;
  /** The pack's namespace, and its `#name`. */
  readonly name: string;
  /** The module builds the pack when it is imported. */
  readonly isLive: boolean;
  /** All that the build writes. */
  readonly writes: readonly Output[];
  /** The paths that are never taken for inputs: those, and what builds beside it write. */
  readonly outputs: readonly string[];
}

/** Refuses options that do not go together, and decides what is written. */
export function planOf(options: GenerateOptions): Plan {
  checkOptions(options, GENERATE_OPTIONS);
  const settings = settingsOf(options);
  const given = (name: keyof GenerateOptions): boolean => listOf<unknown>(options[name] || undefined).length > 0;
  const embeds = (["embed", "data", "template"] as const).some(given);
  const target = targetOf(options.output, embeds || (given("standalone") && !given("output")), settings.cwd);
  const isLive = given("embed") && settings.debug && !given("data") && !given("template") && !given("standalone");

  for (const flag of (["tag", "check", "digest"] as const).filter(given)) {
    if (target.path === undefined) throw usageError(`--${flag} needs an output file. Add --output <path>.`);
  }
  for (const flag of (["tag", "standalone"] as const).filter(given)) {
    if (target.kind !== "module")
      throw usageError(`--${flag} is for modules. End the output's name in .ts, .mts, .js, .mjs or .cjs.`);
  }
  for (const [one, other] of [
    ["data", "standalone"],
    ["data", "template"],
    ["standalone", "template"],
    ["inputs", "source"],
  ] as const) {
    if (given(one) && given(other))
      throw usageError(`${one === "inputs" ? "Inputs" : `--${one}`} and --${other} do not go together. Leave one out.`);
  }
  if (isLive && target.kind === "module" && target.runsAsCommonJs) {
    throw usageError(
      `${options.output}: a live module awaits its first build, which CommonJS cannot. End the name in .mjs or .mts, or leave out --debug.`,
    );
  }

  const variable = checkVariable(options.var ?? "Assets");
  const writes = writesOf(options, target, settings.cwd);
  const outputs = writes.map(({ path }) => path);
  if (new Set(outputs).size < outputs.length)
    throw usageError("--output, --digest and --report would write one file. Give each a path of its own.");
  return {
    options,
    settings,
    target,
    variable,
    name: options.package ?? variable,
    isLive,
    writes,
    outputs,
  };
}

function writesOf({ template, digest, report }: GenerateOptions, target: Target, cwd: string): Output[] {
  const writes: Output[] = [];
  const add = (path: string | undefined, kind: Output["kind"], isImplied = false): void => {
    if (path) writes.push({ path: resolve(cwd, path), kind, isImplied });
  };
  add(target.path, template === undefined ? target.kind : "templated module");
  if (target.kind === "module") add(target.zip, "zip", true);
  add(digest, "digest");
  add(digest && `${digest}.reads`, "reads", true);
  add(report, "report");
  return writes;
}
