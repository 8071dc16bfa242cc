import { fingerprint } from "../../base/disk.js";
import { withoutLayout } from "../../base/script-text.js";
import { minifyCss, withInlineMap } from "../../refine/css/minify-css.js";
import type { Bundler } from "../bundler.js";
import type { ChunkGraph } from "../chunk-graph.js";
import { partsOf, textsOf } from "../products.js";
import type { Product } from "../request.js";
import { publicMap } from "../source-maps.js";
import { StylePlan, type Styles } from "./plan.js";

/** Makes the stylesheets of the CSS that a bundle's scripts import. */
export async function bundleStyles(bundler: Bundler, chunks: ChunkGraph): Promise<Styles> {
  const { context } = bundler;
  const plan = planFor(bundler, chunks);
  const markOf = (file: number): string =>
    `--zassets-${fingerprint((plan.files[file] ?? []).map((sheet) => context.placeOf(sheet).path + fingerprint(withoutLayout(String(context.disk.read(sheet))))).join()).slice(0, 8)}`;
  const marks = new Map([...plan.covers.values()].flat().map((file) => [file, markOf(file)]));
  if (plan.files.length === 0) return { plan, marks, products: [] };

  const built = await bundler.stylesheets(plan.files);
  const texts = textsOf(built);
  const products = plan.files.map(async (_, file): Promise<Product> => {
    const output = `__zassets_sheet${file}__.css`;
    const covered = (plan.covers.get(file) ?? []).map((other) => `${marks.get(other)}:1`);
    const css = texts.get(output) + (covered.length > 0 ? `:root{${covered.join(";")}}` : "");
    const { code, map } = await minifyCss(
      withInlineMap(css, texts.get(`${output}.map`)),
      output,
      context.build.settings,
    );
    const finalMap = map ? publicMap(map, bundler) : undefined;
    return { ...partsOf(output, built, bundler), isCss: true, text: code, map: finalMap };
  });
  return { plan, marks, products: await Promise.all(products) };
}

function planFor({ names, sheets, context }: Bundler, chunks: ChunkGraph): StylePlan {
  const { pages, computed } = context.request;
  const sheetsOf = (inputs: readonly string[]): string[] => {
    const paths = inputs.filter((input) => !/\?(?:raw|url)$/.test(input)).map((input) => names.pathOf(input));
    return [...new Set(paths.filter((path) => sheets.has(path)))];
  };
  const entries = new Map(chunks.entries.map((output) => [output, sheetsOf(chunks.runsOf(output))]));
  const outputAt = new Map(
    chunks.entries.map((output) => [names.placeOf(chunks.startOf(output) as string).path, output]),
  );

  const lazy = new Map<string, string[]>();
  for (const output of chunks.lazy) {
    const done = chunks.ranBefore(output);
    lazy.set(output, sheetsOf(chunks.runsOf(output).filter((input) => !done.has(input))));
  }
  for (const output of computed.flatMap((path) => outputAt.get(path) ?? []))
    lazy.set(output, entries.get(output) ?? []);
  return new StylePlan(
    entries,
    lazy,
    pages.map(([page, paths]) => [page, paths.flatMap((path) => outputAt.get(path) ?? [])]),
  );
}
