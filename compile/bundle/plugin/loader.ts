import { basename } from "node:path";
import type { OnLoadArgs, OnLoadResult } from "esbuild";
import { baseNameOf, encodePath, extensionOf } from "../../../src/paths.js";
import { requireText } from "../../../src/text/encoding.js";
import { EMPTY_RECORD, factWithoutPlace } from "../../base/facts.js";
import { isScript } from "../../base/file-kinds.js";
import { pathsIn } from "../../syntax/strings.js";
import type { PluginContext } from "./context.js";
import { foreignImport } from "./foreign.js";
import { loadScript } from "./load-script.js";
import { ITSELF } from "./resolver.js";
import type { SheetLoader } from "./sheet-loader.js";

/** Gives esbuild a file that a script imports, or leaves it to esbuild to make an empty module. */
export async function loadForScript(
  { path, suffix }: Pick<OnLoadArgs, "path" | "suffix">,
  context: PluginContext,
  sheets: SheetLoader,
): Promise<OnLoadResult | undefined> {
  context.probe.loaded(path);
  if (!context.isOurs(path) && context.browserFields.dropsFile(path)) {
    // Where `exports` leads to the file, esbuild reads it after all.
    if (context.disk.kind(path) === "file") context.disk.read(path);
    return undefined;
  }
  if (suffix === ITSELF) return standInFor(path, context);
  if (suffix === "?raw") return context.refusalOf(path, true) ?? asText(path, context);
  if (suffix === "?url") return asUrl(path, context);

  const name = context.nameOf(path);
  const isRefined = context.build.refinery.isUsers(context.placeOf(path).path);
  const error = foreignImport(name, isRefined ? "" : suffix);
  if (error) return { errors: [error] };

  const extension = extensionOf(name);
  if (extension !== ".css" && extension !== ".json" && !isScript(name)) return asUrl(path, context);
  const refusal = context.refusalOf(path);
  if (refusal) return refusal;
  if (extension === ".css") return sheets.standIn(path);
  return extension === ".json" ? asData(path, context) : loadScript(path, suffix, context);
}

/** The strings of data are mentions, as those of code are. */
async function asData(path: string, context: PluginContext): Promise<OnLoadResult> {
  const { text } = await context.textOf(path);
  const facts = [...new Set(context.isOurs(path) ? pathsIn(text) : [])].map((value) => factWithoutPlace("path", value));
  context.records.set(path, { ...EMPTY_RECORD, facts });
  return { contents: text, loader: "json" };
}

function asText(path: string, { disk, build }: PluginContext): OnLoadResult {
  return { contents: requireText(disk.read(path) ?? Buffer.alloc(0), build.sources.display(path)), loader: "text" };
}

function asUrl(path: string, context: PluginContext): OnLoadResult {
  const place = context.placeOf(path);
  if (isScript(path)) context.named.set(place.path, place);
  const marker = context.markers.mark({ from: place, path: `./${baseNameOf(place.path)}`, target: place });
  return { contents: `export default new URL("${marker}", import.meta.url).href`, loader: "js" };
}

async function standInFor(path: string, context: PluginContext): Promise<OnLoadResult> {
  const from = JSON.stringify(`./${encodePath(basename(path))}`);
  const { hasDefaultExport } = await context.build.reader.readText(
    (await context.textOf(path)).text,
    context.nameOf(path),
  );
  return {
    contents: `export * from ${from};${hasDefaultExport ? `export { default } from ${from};` : ""}`,
    resolveDir: context.folderOf(path),
  };
}
