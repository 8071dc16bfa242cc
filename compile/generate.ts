import { pathInside } from "../src/fs/inputs.js";
import type { Inputs } from "./collect/collect.js";
import { checkVariable } from "./emit/module.js";
import { pathsOf, targetOf } from "./emit/target.js";
import { openBuild } from "./open-build.js";
import { COMPILER_OPTIONS, type CompilerOptions, checkOptions, type Many, settingsOf, usageError } from "./options.js";
import { type Summary, tally } from "./summary.js";

export interface GenerateOptions extends CompilerOptions {
  inputs?: Inputs;
  output?: string;
  embed?: boolean;
  var?: string;
  package?: string;
  comment?: Many<string>;
}

/** Does what the command does. */
export async function generate(options: GenerateOptions): Promise<Summary> {
  const started = performance.now();
  checkOptions(options, {
    ...COMPILER_OPTIONS,
    inputs: "other",
    output: "string",
    embed: "boolean",
    var: "string",
    package: "string",
    comment: "strings",
  });
  const settings = settingsOf(options);
  const target = targetOf(options.output, options.embed ?? false, settings.cwd);
  const variable = checkVariable(options.var ?? "Assets");
  const opened = openBuild(options.inputs ?? [], settings, pathsOf(target), options);
  for (const { typed, origin } of opened.sources.inputs) {
    if (pathsOf(target).some((path) => pathInside(path, origin) !== undefined))
      throw usageError(`${typed}: the output would overwrite this input. Choose another output.`);
  }
  const [{ runStages }, { emit }] = await Promise.all([import("./stages.js"), import("./emit/emit.js")]);
  return runStages(opened, async (contents, build) => {
    const emitted = await emit(contents, build, target, {
      ...options,
      variable,
      data: false,
      standalone: false,
      template: undefined,
      isDryRun: false,
    });
    return {
      output: options.output,
      ...tally(build, contents),
      ...emitted,
      milliseconds: Math.round(performance.now() - started),
    };
  });
}
