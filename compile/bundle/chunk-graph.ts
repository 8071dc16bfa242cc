import type { Metafile } from "esbuild";
import { postOrder, reachable } from "../base/graph.js";
import { addTo, remembered } from "../base/lists.js";

/** Reads esbuild's account of a build of scripts. Inputs and outputs have the names that it gives them. */
export class ChunkGraph {
  readonly metafile: Metafile;
  /** The outputs of the entries. */
  readonly entries: readonly string[];
  /** Those, and every chunk that they reach. */
  readonly outputs: readonly string[];
  /** The outputs that `import()` loads. */
  readonly lazy: readonly string[];
  readonly #isSplit: boolean;
  readonly #runs = new Map<string, string[]>();
  readonly #earlier = new Map<string, ReadonlySet<string>>();
  #entriesAbove: Map<string, string[]> | undefined;

  constructor(metafile: Metafile, isEntry: (input: string) => boolean, isSplit: boolean) {
    const { outputs } = metafile;
    this.metafile = metafile;
    this.#isSplit = isSplit;
    this.entries = Object.keys(outputs).filter(
      (output) => /^__zassets_entry\d+__\.js$/.test(output) && isEntry(this.startOf(output) as string),
    );
    this.outputs = [...reachable(this.entries, (output) => this.#chunksOf(output))];
    this.lazy = [...new Set(this.outputs.flatMap((output) => this.loadedBy(output)))];
  }

  /** The input that an output starts from; undefined for a shared chunk. */
  startOf(output: string): string | undefined {
    return this.metafile.outputs[output]?.entryPoint;
  }

  /** The chunks and URLs that an output imports before it runs. */
  importsOf(output: string): string[] {
    return (this.metafile.outputs[output]?.imports ?? [])
      .filter(({ kind }) => kind === "import-statement")
      .map(({ path }) => path);
  }

  /** The chunks that an output loads with `import()`. */
  loadedBy(output: string): string[] {
    const { outputs } = this.metafile;
    return (outputs[output]?.imports ?? [])
      .filter(({ kind, path }) => kind === "dynamic-import" && path in outputs)
      .map(({ path }) => path);
  }

  /** An output and the chunks that it needs before it runs. */
  withImports(output: string): string[] {
    return [...reachable([output], (chunk) => this.importsOf(chunk))].filter((chunk) => chunk in this.metafile.outputs);
  }

  /** The inputs and URLs that run when an output is loaded, in the order of the source. */
  runsOf(output: string): string[] {
    const importsOf = (input: string): string[] =>
      (this.metafile.inputs[input]?.imports ?? [])
        .filter(({ kind }) => kind !== "dynamic-import" || !this.#isSplit)
        .map(({ path }) => path);
    return remembered(this.#runs, output, () => postOrder([this.startOf(output) as string], importsOf));
  }

  /** The entries from which an output can be reached, now or later. */
  entriesAbove(output: string): readonly string[] {
    if (!this.#entriesAbove) {
      this.#entriesAbove = new Map();
      for (const entry of this.entries) {
        for (const reached of reachable([entry], (chunk) => this.#chunksOf(chunk)))
          addTo(this.#entriesAbove, reached, entry);
      }
    }
    return this.#entriesAbove.get(output) ?? [];
  }

  /** What has run before an output is loaded lazily, whichever entry the page has. */
  ranBefore(output: string): ReadonlySet<string> {
    const entries = this.entriesAbove(output).filter((entry) => entry !== output);
    return remembered(this.#earlier, entries.join(), () => {
      const [first = [], ...others] = entries.map((entry) => this.runsOf(entry));
      const sets = others.map((inputs) => new Set(inputs));
      return new Set(first.filter((input) => sets.every((set) => set.has(input))));
    });
  }

  #chunksOf(output: string): string[] {
    const { outputs } = this.metafile;
    return (outputs[output]?.imports ?? []).map(({ path }) => path).filter((path) => path in outputs);
  }
}

/** What markers call an output. */
export function idOf(output: string): string {
  return output.replace(/^__zassets_|__\.\w+$/g, "");
}
