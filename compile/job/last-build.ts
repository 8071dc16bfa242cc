import { resolve } from "node:path";
import { isFileSystem } from "../../src/fs/file-system.js";
import type { CacheKey } from "../cache/cache.js";
import { pathsOf } from "../emit/target.js";
import { describeSettings } from "../options/settings.js";
import type { OpenBuild } from "../stages.js";
import type { Plan } from "./plan.js";
import { type BuildState, isSameState, signatureAt, stateOf } from "./state.js";
import type { Outcome } from "./summary.js";

interface LastBuild {
  state: BuildState;
  outputs: string[];
  outcome: Outcome;
}

/** What the last build gave, if neither its inputs nor its outputs have changed. Then no stage has to be loaded. */
export function recallBuild(plan: Plan, build: OpenBuild): Outcome | undefined {
  const key = keyOf(plan);
  // Listing the files takes the stages.
  const last = key && !build.diagnostics.events.onFile ? build.cache.get<LastBuild>(key) : undefined;
  if (!last || last.outputs.join() !== outputSignatures(plan).join() || !isSameState(last.state, build))
    return undefined;
  return { ...last.outcome, changed: false };
}

/** Keeps what `recallBuild` needs. */
export function rememberBuild(plan: Plan, build: OpenBuild, outcome: Outcome): void {
  const key = build.cache.isOn && keyOf(plan);
  const state = key && stateOf(build);
  if (key && state && state.inputs !== undefined)
    build.cache.set(key, { state, outputs: outputSignatures(plan), outcome } satisfies LastBuild);
}

/** The options that decide a module's text, apart from its pack. */
export function describeModule({ options, target, variable, name }: Plan): unknown[] {
  const kind = target.kind === "module" && [target.zip === undefined, target.format, target.runsAsCommonJs];
  return [
    kind,
    variable,
    name,
    options.package ?? options.var,
    options.public,
    options.comment,
    options.data,
    options.standalone,
    options.template?.toString(),
  ];
}

function keyOf(plan: Plan): CacheKey | undefined {
  const { target, options, settings } = plan;
  const described = describeSettings(settings);
  // A function's text does not show what it closes over.
  if (!described || target.path === undefined || target.kind === "folder" || options.template !== undefined)
    return undefined;
  return isFileSystem(options.inputs)
    ? undefined
    : ["build", described, describeModule(plan), plan.outputs, options.inputs];
}

function outputSignatures({ target, options, settings }: Plan): string[] {
  return [...pathsOf(target), ...(options.report ? [resolve(settings.cwd, options.report)] : [])].map(signatureAt);
}
