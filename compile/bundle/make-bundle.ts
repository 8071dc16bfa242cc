import type { Disk } from "../base/disk.js";
import type { ScriptRecord } from "../base/facts.js";
import type { Place } from "../base/file.js";
import { addTo } from "../base/lists.js";
import { isInPackage } from "../base/package-folder.js";
import { noteTools } from "../base/version.js";
import { type Built, Bundler } from "./bundler.js";
import { rootGroupsOf } from "./entries.js";
import type { InputNames } from "./input-names.js";
import type { BundleNeeds } from "./needs.js";
import { keepOrder } from "./order/keep-order.js";
import { PluginContext } from "./plugin/context.js";
import { scriptProducts } from "./products.js";
import type { BundleRequest, RawBundle } from "./request.js";
import { bundleStyles } from "./styles/bundle-styles.js";
import { shapeOf } from "./survey/script.js";

const REPORTED_WARNINGS = [
  "import-is-undefined",
  "empty-import-meta",
  "unsupported-dynamic-import",
  "direct-eval",
  "ignored-bare-import",
];

/** Makes one bundle: finds its entries, keeps its modules in order, and adds its stylesheets. */
export async function makeBundle(
  request: BundleRequest,
  records: ReadonlyMap<string, ScriptRecord>,
  build: BundleNeeds,
  disk: Disk,
): Promise<RawBundle> {
  noteTools(disk, ["esbuild"]);
  const context = new PluginContext(request, records, build, disk);
  const bundler = new Bundler(context);

  const { entries, named, built: first } = await settleEntries(bundler);
  const ordered = await keepOrder(bundler, first, entries, named);
  const styles = await bundleStyles(bundler, ordered.chunks);

  const reported = ordered.built.warnings.filter(
    ({ id, location }) => REPORTED_WARNINGS.includes(id) && !isInPackage(`/${location?.file}`),
  );
  const outputs = [...(await scriptProducts(bundler, ordered, styles)), ...styles.products];
  const unexpanded = context.unexpanded.filter(({ value }) => outputs.some(({ text }) => text.includes(value)));
  context.warnings.push(...unexpanded.map(({ warning }) => warning));
  return {
    outputs,
    postcss: [...context.postcss],
    markers: context.markers.table,
    warnings: [...context.warnings, ...reported.map((warning) => bundler.names.warningOf(warning))],
    isIncomplete: context.unresolved.size > 0,
    chunkFolder: request.isStray ? "chunks/other" : "chunks",
  };
}

/** Builds again for as long as a build shows that the entries were wrong. The result has real paths. */
async function settleEntries(bundler: Bundler): Promise<{ entries: string[]; named: Set<string>; built: Built }> {
  const { request, build } = bundler.context;
  const realPath = ({ origin }: Place): string => build.sources.realPathOf(origin);
  const named = new Set(request.named.map(realPath));
  let likely = request.likely.map(realPath);
  for (;;) {
    const entries = [...new Set([...named, ...likely])];
    const built = await bundler.scripts(entries);
    for (const path of await modulesNamedByUrl(bundler.context)) named.add(path);
    likely = stillUnimported(likely, named, built, bundler.names);
    const next = new Set([...named, ...likely]);
    if (next.size === entries.length && entries.every((path) => next.has(path))) return { entries, named, built };
  }
}

/** The survey does not see the imports that go through packages, or through files outside the inputs. */
function stillUnimported(
  likely: string[],
  named: ReadonlySet<string>,
  { metafile }: Built,
  names: InputNames,
): string[] {
  if (likely.length === 0) return likely;
  const graph = new Map<string, string[]>();
  for (const [input, { imports }] of Object.entries(metafile.inputs)) {
    for (const { path } of imports) addTo(graph, names.pathOf(input), names.pathOf(path));
  }
  const roots = new Set(
    rootGroupsOf([...likely, ...graph.keys()], (path) => graph.get(path) ?? [])
      .filter((group) => !group.some((path) => named.has(path)))
      .flat(),
  );
  return likely.filter((path) => roots.has(path));
}

async function modulesNamedByUrl({ named, request, build, disk }: PluginContext): Promise<string[]> {
  const paths: string[] = [];
  for (const key of [...named.keys()].sort()) {
    const place = named.get(key) as Place;
    if (request.workers.includes(place.path) || build.sources.refusal(place, [place.origin])) continue;
    const shape = await shapeOf(build.sources.open(place, disk), build);
    if (shape.kind === "module" && !shape.sealed) paths.push(build.sources.realPathOf(place.origin));
  }
  return paths;
}
