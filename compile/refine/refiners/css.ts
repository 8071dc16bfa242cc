import { baseNameOf, encodePath, extensionOf } from "../../../src/paths.js";
import { positionOf } from "../../base/esbuild-messages.js";
import { isCssModule } from "../../base/file-kinds.js";
import type { Many } from "../../options/check.js";
import type { Refiner } from "../../options/refiner.js";
import { type CodeSettings, targetsOf } from "../../options/settings.js";
import type { OwnContext } from "../build-context.js";
import { type MinifiedCss, minifyCss, withInlineMap } from "../css/minify-css.js";
import { refineText } from "../text-refiner.js";

/** The options of the script and style refiners: the flags of the same names. */
export interface CodeOptions {
  target?: Many<string>;
  sourcemap?: boolean;
  /** @internal */
  define?: CodeSettings["define"];
}

/** @internal */
export function codeSettings(options: CodeOptions, { debug, build }: OwnContext): CodeSettings {
  return {
    debug,
    target: targetsOf(options.target),
    define: options.define ?? {},
    sourcemap: build !== undefined && (debug || options.sourcemap === true),
  };
}

/** @internal Hands a source map to the build, and names it at the end of the sheet. */
export function withCssMap({ code, map }: MinifiedCss, path: string, { build }: OwnContext): string {
  if (!map || !build) return code;
  build.setSourceMap(map);
  return `${code}/*# sourceMappingURL=${encodePath(baseNameOf(path))}.map */\n`;
}

/** Minifies `.css`. */
export function cssRefiner(options: CodeOptions = {}): Refiner {
  return {
    name: "css",
    version: JSON.stringify([options.target, options.sourcemap]),
    tools: ["esbuild"],
    matches: (path) => extensionOf(path) === ".css",
    refine: (file, context: OwnContext) =>
      refineText(file, context, async (css) => {
        const settings = codeSettings(options, context);
        const earlier = context.build?.earlier;
        if (settings.debug && settings.target.length === 0 && !earlier) return undefined;
        const result = await minifyCss(withInlineMap(css, earlier?.map), baseNameOf(file.path), settings);
        // What a compiler has written is not the user's to fix.
        if (!result.doubt || earlier) return withCssMap(result, file.path, context);
        // A CSS module has syntax of its own, and is checked where it is bundled.
        if (isCssModule(file.path)) return undefined;
        context.warn(
          `${result.doubt.text}, so the stylesheet is packed unchanged. Fix it to have it minified.`,
          positionOf(result.doubt),
        );
        return undefined;
      }),
  };
}
