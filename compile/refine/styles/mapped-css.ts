import { dirname, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { toSlashes } from "../../../src/fs/inputs.js";
import { encodePath } from "../../../src/paths.js";
import { normalizeNewlines, requireText } from "../../../src/text/encoding.js";
import type { Edit } from "../../../src/text/splice.js";
import { remembered } from "../../base/lists.js";
import { scanText } from "../../references/scanner.js";
import type { BuildContext } from "../build-context.js";

/** What a compiler made of a sheet. The sources of the map are file URLs. */
export interface MappedCss {
  readonly css: string;
  readonly sourceMap?: { sources: string[]; names: string[]; mappings: string } | undefined;
}

/** A compiler leaves a `url()` as the partial wrote it. One that names a file beside the partial is made to lead there. */
export async function rebaseUrls(
  { css, sourceMap }: MappedCss,
  { origin, disk }: Pick<BuildContext, "origin" | "disk">,
): Promise<string> {
  const references = (await scanText(css, "css")).references.filter(({ path }) => !path.startsWith("/"));
  if (references.length === 0 || !sourceMap) return css;
  const [{ TraceMap, originalPositionFor }, { editText }] = await Promise.all([
    import("@jridgewell/trace-mapping"),
    import("../../base/text-edits.js"),
  ]);
  const map = new TraceMap({ ...sourceMap, version: 3 });
  const targets = new Map<string, string | undefined>();
  const edits: Edit[] = [];
  let [line, lineStart] = [1, 0];
  for (const { start, end, path } of references) {
    for (let next = css.indexOf("\n", lineStart); next >= 0 && next < start; next = css.indexOf("\n", lineStart)) {
      [line, lineStart] = [line + 1, next + 1];
    }
    // The value may be a variable from one file, and the declaration in another.
    const writers = [start - lineStart, css.slice(lineStart, start).search(/\S/)].map(
      (column) => originalPositionFor(map, { line, column: Math.max(column, 0) }).source,
    );
    const beside = (url: string | null): string[] =>
      url?.startsWith("file:") ? [resolve(dirname(fileURLToPath(url)), path)] : [];
    const isFile = (candidate: string): boolean => disk.kind(candidate) === "file";
    // Or a third file may have handed the path to a mixin.
    const holdsPath = (url: string): boolean =>
      beside(url).some(isFile) && disk.read(fileURLToPath(url))?.includes(path) === true;
    const target = remembered(
      targets,
      `${writers}\0${path}`,
      () => writers.flatMap(beside).find(isFile) ?? sourceMap.sources.filter(holdsPath).flatMap(beside)[0],
    );
    if (target && target !== resolve(dirname(origin), path)) {
      edits.push({ start, end, text: encodePath(toSlashes(relative(dirname(origin), target))) });
    }
  }
  return editText(css, edits);
}

/** A compiler's map, for esbuild to carry through, without this machine's paths. */
export function portableMap({ sourceMap }: MappedCss, build: BuildContext): string {
  const origins = (sourceMap?.sources ?? []).map((url) =>
    url.startsWith("file:") ? fileURLToPath(url) : build.origin,
  );
  const sourcesContent = origins.map((origin) =>
    normalizeNewlines(requireText(build.disk.read(origin) ?? Buffer.alloc(0), origin)),
  );
  return JSON.stringify({ ...sourceMap, sources: origins.map(build.sourceName), sourcesContent });
}

/** Leads a map on through that of the step before it, which made the text that it calls `name`. */
export async function throughEarlierMap(map: string, earlier: string, name: string): Promise<string> {
  const { default: remapping } = await import("@jridgewell/remapping");
  const isInput = (source: string, depth: number): boolean => depth === 1 && source === name;
  // The earlier map's sources start from where this one's do.
  return remapping(map, (source, context) =>
    isInput(source, context.depth) ? Object.assign(context, { source: "" }) && earlier : null,
  ).toString();
}
