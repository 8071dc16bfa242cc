import { basename } from "node:path";
import type { BuildResult, Metafile } from "esbuild";
import type { Place } from "../base/file.js";
import { reachable } from "../base/graph.js";
import type { InputNames } from "./input-names.js";

/** A file that esbuild made, with markers still in it. */
export interface Product {
  /** What markers call it. */
  readonly id: string;
  readonly isCss: boolean;
  readonly text: string;
  readonly map: string | undefined;
  /** The module that it starts from; undefined for a shared chunk. */
  readonly start: Place | undefined;
  readonly isEntry: boolean;
  readonly inputs: readonly Place[];
  readonly madeFrom: readonly string[];
  /** The specifiers to import before anything else, to keep modules in order. */
  readonly importsFirst: readonly string[];
}

/**
 * Takes from a build the entries, the chunks that they reach, and their stylesheets.
 * `entries` has each entry's output with its `importsFirst`; `readBy` has what refiners read for each input.
 */
export function productsOf(
  result: BuildResult,
  entries: ReadonlyMap<string, readonly string[]>,
  names: InputNames,
  readBy: ReadonlyMap<string, readonly string[]>,
): Product[] {
  const { outputs } = result.metafile as Metafile;
  const texts = new Map(result.outputFiles?.map((file) => [basename(file.path), file.text]));
  const wanted = reachable(entries.keys(), (output) =>
    (outputs[output]?.imports ?? []).map(({ path }) => path).filter((path) => path in outputs),
  );

  const describe = (output: string, script: string): Product => {
    const inputs = Object.keys(outputs[output]?.inputs ?? {}).filter((input) => !input.startsWith("zassets:"));
    const [start, map] = [outputs[script]?.entryPoint, texts.get(`${output}.map`)];
    return {
      id: script.replace(/^__zassets_|__\.js$/g, ""),
      isCss: output !== script,
      text: texts.get(output) as string,
      map: map && withPackPaths(map, names),
      start: start === undefined ? undefined : names.placeOf(start),
      isEntry: entries.has(script),
      inputs: inputs.map((input) => names.placeOf(input)),
      madeFrom: inputs.map((input) => names.pathOf(input)).flatMap((path) => [path, ...(readBy.get(path) ?? [])]),
      importsFirst: (entries.get(output) ?? []).map((unit) => (unit in outputs ? `./${unit}` : unit)),
    };
  };
  // An entry's stylesheet already holds the CSS of the chunks that it loads later.
  const sheetOf = (script: string): string[] => (entries.has(script) ? [outputs[script]?.cssBundle ?? []].flat() : []);
  return [...wanted].flatMap((script) => [script, ...sheetOf(script)].map((output) => describe(output, script)));
}

/** Names a map's sources by their paths in the pack, not on this machine. */
function withPackPaths(map: string, names: InputNames): string {
  const parsed: { sources: string[] } = JSON.parse(map);
  const sources = parsed.sources.map(
    (source) => names.placeOf(decodeURIComponent(source.replace(/%(?![0-9a-f]{2})/gi, "%25"))).path,
  );
  return JSON.stringify({ ...parsed, sources });
}
