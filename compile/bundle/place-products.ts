import { bufferContent } from "../../src/fs/content.js";
import { baseNameOf, encodePath, folderOf, joinPath, relativePath, withExtension } from "../../src/paths.js";
import type { Edit } from "../../src/text/splice.js";
import { fingerprint } from "../base/disk.js";
import type { BuildFile, Place } from "../base/file.js";
import { compiledPath } from "../base/file-kinds.js";
import { isInPackage } from "../base/package-folder.js";
import { editText, shiftSourceMap } from "../base/text-edits.js";
import { MARKER, type Marked } from "./markers.js";
import type { BundleNeeds } from "./needs.js";
import type { Product } from "./products.js";
import type { RawBundle } from "./run-esbuild.js";

/** Gives esbuild's outputs their paths in the pack, and turns the markers in them into relative URLs. */
export function placeProducts({ outputs, markers }: RawBundle, isModule: boolean, build: BundleNeeds): BuildFile[] {
  const { sources, disk } = build;
  const entries = outputs.flatMap(({ isEntry, start }) => (isEntry && start ? start.path : []));
  const chunkFolder = joinPath(commonFolder(entries), "chunks");
  const scripts = new Map(
    outputs.filter(({ isCss }) => !isCss).map((output) => [output.id, scriptPath(output, chunkFolder)]),
  );
  const sheets = new Map(
    outputs
      .filter(({ isCss }) => isCss)
      .map((output) => [output.id, sheetOf(output, scripts.get(output.id) as string, build)]),
  );

  return outputs.flatMap((output) => {
    const sheet = sheets.get(output.id);
    const path = (output.isCss ? sheet?.path : scripts.get(output.id)) as string;
    const urlOf = (id: string): string | undefined => {
      const marked = markers.get(id);
      if (marked?.path.startsWith("/") && !marked.target) return encodePath(marked.path);
      const target = marked ? targetOf(marked, build) : scripts.get(id);
      // An empty URL keeps the query that the module was loaded with.
      if (target === path && marked?.target?.origin === marked?.from.origin && marked) return "";
      const url = target === undefined ? undefined : encodePath(relativePath(path, target));
      return url === undefined || output.isCss || url.startsWith("../") ? url : `./${url}`;
    };
    const lead = output.importsFirst.map((specifier) => `import${JSON.stringify(specifier)};`).join("");
    const draft = lead === "" ? output.text : `${lead}\n${output.text.replace(/^#!.*/, "")}`;
    const edits = [...draft.matchAll(MARKER)].flatMap(({ 0: marker, 1: id, index }): Edit[] => {
      const text = urlOf(id as string);
      return text === undefined ? [] : [{ start: index, end: index + marker.length, text }];
    });

    const entry = output.isEntry && output.start ? sources.adopt(output.start, disk) : undefined;
    const origin = entry?.origin ?? output.inputs[0]?.origin ?? (output.start as Place | undefined)?.origin ?? "";
    const common = { origin, executable: false, mtime: entry?.mtime, madeFrom: output.madeFrom };
    const own = output.isCss
      ? { source: sheet?.replaces }
      : { source: entry, isModule, styles: sheet?.path, executable: entry?.executable ?? false };
    const text = editText(draft, edits);
    if (output.map === undefined || text === "")
      return [{ ...common, ...own, path, content: bufferContent(Buffer.from(text)) }];

    const comment = `sourceMappingURL=${encodePath(baseNameOf(path))}.map`;
    const map = shiftSourceMap(relocate(output.map, path, lead !== ""), draft, edits);
    return [
      {
        ...common,
        ...own,
        path,
        content: bufferContent(Buffer.from(text + (output.isCss ? `/*# ${comment} */\n` : `//# ${comment}\n`))),
      },
      { ...common, path: `${path}.map`, content: bufferContent(Buffer.from(map)) },
    ];
  });
}

/** esbuild's own hash covers paths on this machine, so a chunk gets one from its code and its pack paths. */
function scriptPath({ isEntry, start, text, inputs }: Product, chunkFolder: string): string {
  if (isEntry && start) return compiledPath(start.path);
  const label = start ? withExtension(baseNameOf(start.path), "").replace(/[^\w-]+/g, "-") : "shared";
  const hash = fingerprint(JSON.stringify([text.replace(MARKER, ""), start?.path, inputs.map(({ path }) => path)]));
  return joinPath(chunkFolder, `${label}-${hash.slice(0, 8)}.js`);
}

/** `app.js` gets `app.css`. A sheet of that name gives way if the bundle holds it; if not, the bundle's is `app.js.css`. */
function sheetOf(
  { inputs }: Product,
  script: string,
  { sources, disk }: BundleNeeds,
): { path: string; replaces?: BuildFile | undefined } {
  const path = withExtension(script, ".css");
  const rival = sources.locate({ path: "", origin: "" }, `/${path}`, disk);
  if (!rival) return { path };
  return inputs.some((input) => input.path === rival.path)
    ? { path, replaces: sources.collectedAt(rival.origin) }
    : { path: `${script}.css` };
}

/** The pack path that a marked URL has to lead to. Where it names nothing, that is where it led from its source. */
function targetOf({ from, path, target }: Marked, { sources, refinery, disk }: BundleNeeds): string {
  const isOwnAddress = target?.origin === from.origin && /\.[cm]?[jt]sx?$/i.test(path);
  if (isOwnAddress) return compiledPath(from.path);
  const place = target ?? sources.locate(from, path, disk, isInPackage(from.origin) || /\.s[ac]ss$/i.test(from.path));
  if (!place) return joinPath(folderOf(from.path), path);
  if (sources.refusal(place, [from.origin]) === undefined) sources.adopt(place, disk);
  return refinery.outputPathOf(place.path);
}

function relocate(map: string, path: string, hasLeadLine: boolean): string {
  const parsed: { sources: string[]; mappings: string } = JSON.parse(map);
  const sources = parsed.sources.map((source) => encodePath(relativePath(path, source)));
  return JSON.stringify({ ...parsed, sources, mappings: (hasLeadLine ? ";" : "") + parsed.mappings });
}

function commonFolder(paths: readonly string[]): string {
  let folder = folderOf(paths[0] ?? "");
  while (folder !== "" && !paths.every((path) => path.startsWith(`${folder}/`))) folder = folderOf(folder);
  return folder;
}
