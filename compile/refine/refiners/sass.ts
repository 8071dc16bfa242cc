import { resolve } from "node:path";
import { baseNameOf, withExtension } from "../../../src/paths.js";
import { normalizeNewlines, requireText } from "../../../src/text/encoding.js";
import { Disk } from "../../base/disk.js";
import { isSass } from "../../base/file-kinds.js";
import { listOf, type Many } from "../../options/check.js";
import type { Refiner, RefinerFile } from "../../options/refiner.js";
import type { OwnContext } from "../build-context.js";
import { minifyCss, withInlineMap } from "../css/minify-css.js";
import { compileSass, type SassHost } from "../sass/compile.js";
import { portableMap, rebaseUrls } from "../styles/mapped-css.js";
import { displayName } from "../text-refiner.js";
import { type CodeOptions, codeSettings, withCssMap } from "./css.js";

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
