import type { Metafile } from "esbuild";
import { postOrder } from "../../base/graph.js";
import type { ChunkGraph } from "../chunk-graph.js";
import type { Effects } from "./effects.js";

/** Two modules that a bundle would run in the other order than their source does. */
export interface Swap {
  /** It comes first in the source. */
  readonly early: string;
  readonly late: string;
}

/** What keeps one entry's modules in order. */
export interface RunOrder {
  /** The chunks and external modules to import first, in this order. Empty where esbuild's own order is right. */
  readonly imports: string[];
  /** The modules that are still out of order. */
  readonly swaps: Swap[];
}

/**
 * esbuild runs shared chunks before an entry's own code, and in no particular order. This compares that
 * with the order of the source, for the modules whose effects could tell the difference.
 */
export async function runOrderOf(
  chunks: ChunkGraph,
  output: string,
  effectsOf: (input: string) => Promise<Effects>,
): Promise<RunOrder> {
  const importsOf = (unit: string): string[] => chunks.importsOf(unit);
  // Within one output, esbuild keeps the order itself.
  if (importsOf(output).length === 0) return { imports: [], swaps: [] };

  const done = chunks.entries.includes(output) ? new Set<string>() : chunks.ranBefore(output);
  const wanted = new Map(
    chunks
      .runsOf(output)
      .filter((input) => !done.has(input))
      .map((input, index) => [input, index]),
  );
  const placeOf = (input: string): number => wanted.get(input) as number;
  const modulesOf = (unit: string): string[] => {
    const modules = modulesIn(unit, chunks.metafile).filter((input) => wanted.has(input));
    return unit === output ? modules.sort((a, b) => placeOf(a) - placeOf(b)) : modules;
  };
  const swapsWith = (first: readonly string[]): Promise<Swap[]> =>
    swapsIn(
      postOrder([output], (unit) => (unit === output ? [...first, ...importsOf(unit)] : importsOf(unit))).flatMap(
        modulesOf,
      ),
      placeOf,
      effectsOf,
    );
  if ((await swapsWith([])).length === 0) return { imports: [], swaps: [] };

  const units = postOrder([output], importsOf).filter(
    (unit) => unit !== output && modulesOf(unit).length > 0 && !hasAttributes(unit, chunks, output),
  );
  const ranks = new Map(
    units.map((unit) => [unit, modulesOf(unit).reduce((last, input) => Math.max(last, placeOf(input)), 0)]),
  );
  const imports = units.sort((a, b) => (ranks.get(a) as number) - (ranks.get(b) as number));
  return { imports, swaps: await swapsWith(imports) };
}

/** The modules of a chunk that run with it, or the one that a URL names. CommonJS runs where it is imported. */
function modulesIn(unit: string, metafile: Metafile): string[] {
  const inputs = metafile.outputs[unit]?.inputs;
  return inputs
    ? Object.keys(inputs).filter((input) => inputs[input]?.bytesInOutput && metafile.inputs[input]?.format !== "cjs")
    : [unit];
}

/** The modules that run after one that they should come before, where either could tell. */
async function swapsIn(
  actual: readonly string[],
  placeOf: (input: string) => number,
  effectsOf: (input: string) => Promise<Effects>,
): Promise<Swap[]> {
  const isAfter = (other: string | undefined, input: string): boolean =>
    other !== undefined && placeOf(other) > placeOf(input);
  if (actual.every((input, index) => !isAfter(actual[index - 1], input))) return [];

  const allEffects = await Promise.all(actual.map(effectsOf));
  const swaps: Swap[] = [];
  let latest: string | undefined;
  let latestWithEffects: string | undefined;
  for (const [index, input] of actual.entries()) {
    const effects = allEffects[index];
    const late = effects === "global" ? latest : latestWithEffects;
    if (effects !== "none" && isAfter(late, input)) swaps.push({ early: input, late: late as string });
    if (!isAfter(latest, input)) latest = input;
    if (effects !== "none" && !isAfter(latestWithEffects, input)) latestWithEffects = input;
  }
  return swaps;
}

/** Such an import is data, and could not be repeated without its attributes. */
function hasAttributes(unit: string, chunks: ChunkGraph, output: string): boolean {
  const { inputs, outputs } = chunks.metafile;
  return (
    !(unit in outputs) &&
    chunks.runsOf(output).some((input) => inputs[input]?.imports.some((found) => found.path === unit && found.with))
  );
}
