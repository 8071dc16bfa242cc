import type { Warning } from "../../base/diagnostics.js";
import { remembered } from "../../base/lists.js";
import type { Built, Bundler } from "../bundler.js";
import { ChunkGraph } from "../chunk-graph.js";
import type { InputNames } from "../input-names.js";
import { type Effects, effectsOf } from "./effects.js";
import { type RunOrder, runOrderOf, type Swap } from "./run-order.js";

/** A build of scripts, and what each output has to import first. */
export interface Ordered {
  readonly built: Built;
  readonly chunks: ChunkGraph;
  readonly importsFirst: ReadonlyMap<string, readonly string[]>;
}

/** In these rounds only the modules that are out of order get chunks of their own. In the next, all with effects do. */
const SPARING_ROUNDS = 2;
/** More entries than this that nothing names are a library's files lying about, and their order is not looked into. */
const MOST_LIKELY_ENTRIES = 50;
/** So are more modules than this that no page reaches. */
const MOST_STRAY_MODULES = 200;

/**
 * Makes modules run in the order of the source, and warns where they cannot.
 * A module that is out of order is made an entry, which gives it a chunk that can be imported in its turn.
 */
export async function keepOrder(
  bundler: Bundler,
  first: Built,
  entries: readonly string[],
  named: ReadonlySet<string>,
): Promise<Ordered> {
  const { names, context } = bundler;
  const entrySet = new Set(entries);
  const isLibrary = context.request.isStray && context.request.scripts.length > MOST_STRAY_MODULES;
  const checked = isLibrary ? new Set<string>() : entries.length - named.size > MOST_LIKELY_ENTRIES ? named : entrySet;
  const judged = new Map<string, Promise<Effects>>();
  const judge = (input: string): Promise<Effects> =>
    remembered(judged, input, () => effectsOf(names.pathOf(input), context.disk));
  const splitOff = new Set(entries);

  for (let round = 0, built = first; ; round++) {
    const isSplit = context.request.format === "esm";
    const chunks = new ChunkGraph(built.metafile, (input) => entrySet.has(names.withQuery(input)), isSplit);
    const isChecked = (entry: string): boolean => checked.has(names.pathOf(chunks.startOf(entry) as string));
    const starts = [
      ...new Set([
        ...chunks.entries.filter(isChecked),
        ...chunks.lazy.filter((output) => chunks.entriesAbove(output).some(isChecked)),
      ]),
    ];
    const orders = new Map<string, RunOrder>();
    for (const output of isSplit ? starts : []) orders.set(output, await runOrderOf(chunks, output, judge));

    const suspects = round < SPARING_ROUNDS ? outOfOrder(orders) : await withEffects(orders, chunks, judge);
    const toSplit = suspects
      .filter((input) => input in built.metafile.inputs)
      .map((input) => names.withQuery(input))
      .filter((path) => !splitOff.has(path));
    if (toSplit.length > 0 && round <= SPARING_ROUNDS + 1) {
      for (const path of toSplit) splitOff.add(path);
      built = await bundler.scripts([...splitOff]);
    } else if (round >= SPARING_ROUNDS || outOfOrder(orders).length === 0) {
      for (const { swaps } of orders.values()) context.warnings.push(...warningOf(swaps, names));
      return { built, chunks, importsFirst: new Map([...orders].map(([output, { imports }]) => [output, imports])) };
    }
  }
}

function outOfOrder(orders: ReadonlyMap<string, RunOrder>): string[] {
  return [...orders.values()].flatMap(({ swaps }) => swaps.map(({ early }) => early));
}

async function withEffects(
  orders: ReadonlyMap<string, RunOrder>,
  chunks: ChunkGraph,
  judge: (input: string) => Promise<Effects>,
): Promise<string[]> {
  const inputs = [...orders].flatMap(([output, { swaps }]) => (swaps.length > 0 ? chunks.runsOf(output) : []));
  const effects = await Promise.all(inputs.map(judge));
  return inputs.filter((_, index) => effects[index] !== "none");
}

/** One warning for an entry, however many of its modules are out of order. */
function warningOf([swap, ...others]: readonly Swap[], names: InputNames): Warning[] {
  if (!swap) return [];
  const more = others.length > 0 ? ` (and ${others.length} more are out of order)` : "";
  const cause = `in the bundle it runs after ${names.display(swap.late)}, not before${more}, since entries share a ring of imports or a chunk`;
  return [
    { file: names.display(swap.early), line: 1, message: `${cause}. Break the ring, or import it from that module.` },
  ];
}
