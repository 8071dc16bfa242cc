import { basename } from "node:path";
import { installedNameOf } from "../base/package-folder.js";
import { editText, shiftSourceMap } from "../base/text-edits.js";
import { LOADER_CODE } from "../references/lazy-loader.js";
import type { Built, Bundler } from "./bundler.js";
import { idOf } from "./chunk-graph.js";
import { lazyLoadEdits, loaderCall } from "./lazy-loads.js";
import type { Ordered } from "./order/keep-order.js";
import { factsOfOutput } from "./output-facts.js";
import type { Product } from "./request.js";
import { publicMap } from "./source-maps.js";
import type { Styles } from "./styles/plan.js";

/** The entries of a build of scripts, and the chunks that they reach. */
export function scriptProducts(
  bundler: Bundler,
  { built, chunks, importsFirst }: Ordered,
  styles: Styles,
): Promise<Product[]> {
  const { names, context } = bundler;
  const texts = textsOf(built);
  const entries = new Set(chunks.entries);
  const sheetId = (file: number | undefined): string | undefined => (file === undefined ? undefined : `sheet${file}`);
  const products = chunks.outputs.map(async (output): Promise<Product> => {
    const input = chunks.startOf(output);
    const start = input === undefined ? undefined : names.placeOf(input);
    const draft = texts.get(output) as string;
    const edits = lazyLoadEdits(draft, output, chunks, styles);
    const imports = (importsFirst.get(output) ?? []).map(
      (unit) => `import${JSON.stringify(unit in built.metafile.outputs ? `./${unit}` : unit)};`,
    );
    // No import() names such an entry, so it has to see to its own CSS.
    const ownCss =
      start && context.request.computed.includes(start.path)
        ? loaderCall(styles.plan.ofLazy.get(output) ?? [], [], styles)
        : undefined;
    const map = texts.get(`${output}.map`);
    const parts = Object.entries(built.metafile.outputs[output]?.inputs ?? {});
    const present = parts.flatMap(([name, { bytesInOutput }]) => (bytesInOutput > 0 ? name : []));
    return {
      ...partsOf(output, built, bundler),
      // A classic bundle finds its address through code of ours, so the linker reads it as it is.
      facts: context.request.format === "esm" ? await factsOfOutput(present, draft, bundler) : undefined,
      isCss: false,
      text: editText(draft, edits) + (edits.length > 0 || ownCss ? `${LOADER_CODE}\n` : ""),
      map: map && publicMap(shiftSourceMap(map, draft, edits), bundler),
      start,
      isEntry: entries.has(output),
      lead: imports.join("") + (ownCss ? `await ${ownCss};` : ""),
      styles: sheetId(styles.plan.ofEntry.get(output)),
      stylesOn: styles.plan.onPages.get(output)?.map(([page, file]) => [page, sheetId(file)] as const),
    };
  });
  return Promise.all(products);
}

/** A build's outputs by name. */
export function textsOf({ outputFiles = [] }: Built): Map<string, string> {
  return new Map(outputFiles.map((file) => [basename(file.path), file.text]));
}

/** An output's id, and what it was made of. */
export function partsOf(
  output: string,
  { metafile }: Built,
  { names, context }: Bundler,
): Pick<Product, "id" | "largestInput" | "inputs" | "madeFrom" | "shares"> {
  const inputs = Object.keys(metafile.outputs[output]?.inputs ?? {}).filter((input) => !input.startsWith("zassets:"));
  const paths = inputs.map((input) => names.pathOf(input));
  const sizeOf = (input: string): number => metafile.outputs[output]?.inputs[input]?.bytesInOutput ?? 0;
  const [largest] = inputs.toSorted((a, b) => sizeOf(b) - sizeOf(a));
  const shares = new Map<string, number>();
  for (const [index, path] of paths.entries()) {
    const name = installedNameOf(path) ?? "";
    shares.set(name, (shares.get(name) ?? 0) + sizeOf(inputs[index] as string));
  }
  return {
    id: idOf(output),
    shares: [...shares],
    largestInput: largest === undefined ? undefined : names.placeOf(largest),
    inputs: paths.map((path) => context.placeOf(path)),
    madeFrom: paths.flatMap((path) => [path, ...(context.madeFrom.get(path) ?? [])]),
  };
}
