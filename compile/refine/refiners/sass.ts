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
import type { Refiner } from "../../options/refiner.js";
import { scanText } from "../../references/scanner.js";
import type { BuildContext, OwnContext } from "../build-context.js";
import { compileSass, type SassHost } from "../sass/compile.js";
import { displayName } from "../text-refiner.js";
import { type CodeOptions, codeSettings, minifyCss, withCssMap } from "./css.js";

/** Compiles `.scss` and `.sass` to minified `.css`. `include` adds folders to the load path. */
export function sassRefiner(options: CodeOptions & { include?: Many<string> } = {}): Refiner {
  const include = listOf(options.include).map((dir) => resolve(dir));
  const rename = (path: string): string => withExtension(path, ".css");
  return {
    name: "sass",
    version: JSON.stringify([options.target, options.sourcemap, include]),
    tools: ["sass", "esbuild"],
    matches: isSass,
    rename,
    async refine(file, context: OwnContext) {
      const host: SassHost = context.build ?? {
        origin: resolve(file.path),
        disk: new Disk(),
        display: (origin) => origin,
        warnOf: (_origin, message, position) => context.warn(message, position),
      };
      const source = normalizeNewlines(requireText(Buffer.from(file.bytes), displayName(file, context)));
      const settings = codeSettings(options, context);
      const result = await compileSass(source, include, host);
      let css = await rebaseUrls(result, host);
      if (settings.sourcemap && context.build) css += inlineMap(result, context.build);
      return Buffer.from(withCssMap(await minifyCss(css, baseNameOf(file.path), settings), rename(file.path), context));
    },
  };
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
function inlineMap({ sourceMap }: CompileResult, build: BuildContext): string {
  const origins = (sourceMap?.sources ?? []).map((url) =>
    url.startsWith("file:") ? fileURLToPath(url) : build.origin,
  );
  const sourcesContent = origins.map((origin) =>
    normalizeNewlines(requireText(build.disk.read(origin) ?? Buffer.alloc(0), origin)),
  );
  const map = JSON.stringify({ ...sourceMap, sources: origins.map(build.sourceName), sourcesContent });
  return `\n/*# sourceMappingURL=data:application/json;base64,${Buffer.from(map).toString("base64")} */`;
}
