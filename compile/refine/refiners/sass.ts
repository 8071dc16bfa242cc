import { dirname, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import type { CompileResult } from "sass";
import { toSlashes } from "../../../src/fs/inputs.js";
import { baseNameOf, encodePath, withExtension } from "../../../src/paths.js";
import { normalizeNewlines, requireText } from "../../../src/text/encoding.js";
import type { Edit } from "../../../src/text/splice.js";
import { Disk } from "../../base/disk.js";
import { isSass } from "../../base/file-kinds.js";
import { listOf, type Many } from "../../options/check.js";
import type { Refiner, RefinerFile } from "../../options/refiner.js";
import { scanText } from "../../references/scanner.js";
import type { BuildContext, OwnContext } from "../build-context.js";
import { compileSass, type SassHost } from "../sass/compile.js";
import { displayName } from "../text-refiner.js";
import { type CodeOptions, codeSettings, minifyCss, withCssMap, withInlineMap } from "./css.js";

type SassOptions = CodeOptions & { include?: Many<string> };

/** Compiles `.scss` and `.sass` to minified `.css`. `include` adds folders to the load path. */
export function sassRefiner(options: SassOptions = {}): Refiner {
  return {
    ...sassCompiler(options),
    continues: false,
    version: JSON.stringify(["minified", options.target, options.sourcemap, includeOf(options)]),
    tools: ["sass", "esbuild"],
    async refine(file, context: OwnContext) {
      const { css, map } = await compile(file, options, context);
      const minified = await minifyCss(withInlineMap(css, map), baseNameOf(file.path), codeSettings(options, context));
      return Buffer.from(withCssMap(minified, withExtension(file.path, ".css"), context));
    },
  };
}

/** @internal Compiles Sass, and leaves the rest to the refiners of CSS. */
export function sassCompiler(options: SassOptions): Refiner {
  return {
    name: "sass",
    version: JSON.stringify([options.sourcemap, includeOf(options)]),
    tools: ["sass"],
    continues: true,
    matches: isSass,
    rename: (path) => withExtension(path, ".css"),
    async refine(file, context: OwnContext) {
      const { css, map } = await compile(file, options, context);
      if (map) context.build?.setSourceMap(map);
      return Buffer.from(css);
    },
  };
}

function includeOf({ include }: SassOptions): string[] {
  return listOf(include).map((dir) => resolve(dir));
}

async function compile(
  file: RefinerFile,
  options: SassOptions,
  context: OwnContext,
): Promise<{ css: string; map?: string }> {
  const { build } = context;
  const host: SassHost = build ?? {
    origin: resolve(file.path),
    disk: new Disk(),
    display: (origin) => origin,
    warnOf: (_origin, message, position) => context.warn(message, position),
  };
  const source = normalizeNewlines(requireText(Buffer.from(file.bytes), displayName(file, context)));
  const result = await compileSass(source, includeOf(options), host);
  const css = await rebaseUrls(result, host);
  return build && codeSettings(options, context).sourcemap ? { css, map: portableMap(result, build) } : { css };
}

/** Sass leaves a `url()` as the partial wrote it. One that names a file beside the partial is made to lead there. */
async function rebaseUrls({ css, sourceMap }: CompileResult, { origin, disk }: SassHost): Promise<string> {
  const references = (await scanText(css, "css")).references.filter(({ path }) => !path.startsWith("/"));
  if (references.length === 0 || !sourceMap) return css;
  const [{ TraceMap, originalPositionFor }, { editText }] = await Promise.all([
    import("@jridgewell/trace-mapping"),
    import("../../base/text-edits.js"),
  ]);
  const map = new TraceMap({ ...sourceMap, version: 3 });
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
    const target = writers
      .flatMap((url) => (url?.startsWith("file:") ? resolve(dirname(fileURLToPath(url)), path) : []))
      .find((candidate) => disk.kind(candidate) === "file");
    if (target && target !== resolve(dirname(origin), path)) {
      edits.push({ start, end, text: encodePath(toSlashes(relative(dirname(origin), target))) });
    }
  }
  return editText(css, edits);
}

/** Sass's map, for esbuild to carry through, without this machine's paths. */
function portableMap({ sourceMap }: CompileResult, build: BuildContext): string {
  const origins = (sourceMap?.sources ?? []).map((url) =>
    url.startsWith("file:") ? fileURLToPath(url) : build.origin,
  );
  const sourcesContent = origins.map((origin) =>
    normalizeNewlines(requireText(build.disk.read(origin) ?? Buffer.alloc(0), origin)),
  );
  return JSON.stringify({ ...sourceMap, sources: origins.map(build.sourceName), sourcesContent });
}
