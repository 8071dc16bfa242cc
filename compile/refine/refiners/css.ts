import type { Message } from "esbuild";
import { baseNameOf, encodePath, extensionOf } from "../../../src/paths.js";
import { errorsOf, positionOf } from "../../base/esbuild-messages.js";
import type { Many } from "../../options/check.js";
import type { Refiner } from "../../options/refiner.js";
import { type CodeSettings, targetsOf } from "../../options/settings.js";
import type { OwnContext } from "../build-context.js";
import { hideCustomProperties, showCustomProperties } from "../css/custom-properties.js";
import { hasManyLookalikes } from "../css/lookalikes.js";
import { refineText } from "../text-refiner.js";

const URL_FUNCTION = /(?<![\w\\-])(?:\\?u|\\0*[57]5\s?)(?:\\?r|\\0*[57]2\s?)(?:\\?l|\\0*[46]c\s?)\(/gi;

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

/** @internal The result of minifying, with the first thing that esbuild could not make sense of. */
export interface MinifiedCss {
  code: string;
  map: string;
  doubt: Message | undefined;
}

/** @internal Minifies CSS. The output is ASCII outside comments, so it means the same in a page of any encoding. */
export async function minifyCss(
  css: string,
  name: string,
  { debug, target, sourcemap }: CodeSettings,
): Promise<MinifiedCss> {
  const { transform } = await import("esbuild");
  const body = withPlainUrls(css).replace(/^@charset\s+["'][^"']*["']\s*;/i, "");
  try {
    const options = {
      minifyWhitespace: !debug,
      minifyIdentifiers: !debug,
      minifySyntax: !debug && !hasManyLookalikes(body),
      target: [...target],
      sourcemap,
      sourcefile: name,
      logLimit: 0,
    };
    const { code, map, warnings } = await transform(hideCustomProperties(body), {
      loader: "css",
      legalComments: "inline",
      ...options,
    });
    return {
      ...showCustomProperties(code, map),
      doubt: warnings.find((warning) => warning.id === "css-syntax-error" && !isOldHack(warning)),
    };
  } catch (failure) {
    return { code: body, map: "", doubt: errorsOf(failure)[0] };
  }
}

/** @internal Spells out an escaped `url(`, such as `u\72l(`, which esbuild cuts in the wrong place. */
export function withPlainUrls(css: string): string {
  const decode = (_: string, hex?: string): string => (hex ? String.fromCharCode(Number.parseInt(hex, 16)) : "");
  return css.includes("\\") ? css.replace(URL_FUNCTION, (name) => name.replace(/\\([0-9a-f]+)?\s?/gi, decode)) : css;
}

/** `*zoom: 1` is dropped by browsers and kept by esbuild, which changes nothing. */
function isOldHack({ location }: Message): boolean {
  return location !== null && /^\*[\w-]+\s*:/.test(Buffer.from(location.lineText).subarray(location.column).toString());
}

/** @internal Hands a source map to the build, and names it at the end of the sheet. */
export function withCssMap({ code, map }: MinifiedCss, path: string, { build }: OwnContext): string {
  if (!map || !build) return code;
  build.setSourceMap(map);
  return `${code}/*# sourceMappingURL=${encodePath(baseNameOf(path))}.map */\n`;
}

/** @internal A sheet with its source map in a comment, for esbuild to carry through. */
export function withInlineMap(css: string, map: string | undefined): string {
  return map
    ? `${css}\n/*# sourceMappingURL=data:application/json;base64,${Buffer.from(map).toString("base64")} */`
    : css;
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
        context.warn(
          `${result.doubt.text}, so the stylesheet is packed unchanged. Fix it to have it minified.`,
          positionOf(result.doubt),
        );
        return undefined;
      }),
  };
}
