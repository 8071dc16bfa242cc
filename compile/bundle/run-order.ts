import type { Metafile } from "esbuild";

/** Two modules that a bundle would run in the other order than their source does. */
export interface Swap {
  /** It comes first in the source. */
  readonly early: string;
  readonly late: string;
}

/** How much it may matter when a module's top level runs. */
export type Effects = "none" | "some" | "global";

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
  metafile: Metafile,
  output: string,
  effectsOf: (input: string) => Promise<Effects>,
): Promise<RunOrder> {
  const staticImports = (
    imports: Metafile["inputs"][string]["imports"] | Metafile["outputs"][string]["imports"] = [],
  ): string[] => imports.filter(({ kind }) => kind === "import-statement").map(({ path }) => path);
  const importsOfChunk = (chunk: string): string[] => staticImports(metafile.outputs[chunk]?.imports);
  const modulesOf = (unit: string): string[] => {
    const inputs = metafile.outputs[unit]?.inputs;
    // CommonJS is wrapped in a function, and runs where it is imported.
    return inputs
      ? Object.keys(inputs).filter((input) => inputs[input]?.bytesInOutput && metafile.inputs[input]?.format !== "cjs")
      : [unit];
  };

  const entry = metafile.outputs[output]?.entryPoint as string;
  const wanted = new Map(
    postOrder([entry], (input) => staticImports(metafile.inputs[input]?.imports)).map((input, index) => [input, index]),
  );
  const swapsWith = async (first: readonly string[]): Promise<Swap[]> => {
    const actual = postOrder([...first, output], importsOfChunk)
      .flatMap(modulesOf)
      .filter((input) => wanted.has(input));
    const swaps: Swap[] = [];
    let [latest, latestWithEffects]: (string | undefined)[] = [];
    const isAfter = (other: string | undefined, input: string): other is string =>
      other !== undefined && (wanted.get(other) as number) > (wanted.get(input) as number);
    if (actual.every((input, index) => !isAfter(actual[index - 1], input))) return swaps;
    for (const input of actual) {
      const effects = await effectsOf(input);
      const late = effects === "global" ? latest : effects === "some" ? latestWithEffects : undefined;
      if (isAfter(late, input)) swaps.push({ early: input, late });
      if (!isAfter(latest, input)) latest = input;
      if (effects !== "none" && !isAfter(latestWithEffects, input)) latestWithEffects = input;
    }
    return swaps;
  };

  if ((await swapsWith([])).length === 0) return { imports: [], swaps: [] };
  const rank = (unit: string): number =>
    modulesOf(unit).reduce((least, input) => Math.min(least, wanted.get(input) ?? least), wanted.size);
  const imports = postOrder([output], importsOfChunk)
    .filter((unit) => unit !== output && !hasAttributes(metafile, unit))
    .sort((a, b) => rank(a) - rank(b));
  return { imports, swaps: await swapsWith(imports) };
}

/** Such an import is data, and could not be repeated without its attributes. */
function hasAttributes(metafile: Metafile, unit: string): boolean {
  return Object.values(metafile.inputs).some(({ imports }) =>
    imports.some((found) => found.path === unit && found.with),
  );
}

/** The order in which modules run: each after what it imports. */
function postOrder(starts: readonly string[], importsOf: (id: string) => string[]): string[] {
  const seen = new Set<string>();
  const order: string[] = [];
  const visit = (id: string): void => {
    if (seen.has(id)) return;
    seen.add(id);
    for (const next of importsOf(id)) visit(next);
    order.push(id);
  };
  for (const start of starts) visit(start);
  return order;
}

/** Judges code as esbuild prints it, where only top-level statements begin in the first column. */
export function effectsOfCode(code: string): Effects {
  const global =
    /\b(?:window|globalThis|self)(?:\.[\w$]+|\[[^\]\n]+\])\s*(?:\?\?|\|\|)?=(?!=)|Object\.(?:assign|defineProperty)\((?:window|globalThis|self)\b/;
  if (!/^(?!(?:import|export|const|let|var|function|async function|class)\b)[\w$([!]/m.test(code)) return "none";
  return global.test(code) ? "global" : "some";
}
