import { extensionOf } from "../../../src/paths.js";
import type { Refiner } from "../../options/refiner.js";
import type { OwnContext } from "../build-context.js";
import { mustKeep, refineText } from "../text-refiner.js";

/** Minifies `.svg`, keeping every element, id and class, since a page may style or refer to any of them. */
export function svgRefiner(): Refiner {
  return {
    name: "svg",
    version: "1",
    tools: ["svgo", "svgpath"],
    matches: (path) => extensionOf(path) === ".svg",
    refine: (file, context: OwnContext) =>
      refineText(file, context, async (svg) => {
        if (context.debug || mustKeep(svg, "svg", context).has("bytes")) return undefined;
        const result = context.build
          ? await context.build.workers.minifySvg(svg)
          : (await (await import("../svg/minify.js")).default([svg]))[0];
        if (typeof result !== "object") return result;
        context.warn(
          `the SVG cannot be parsed (${result.cause}), so it is packed unchanged. Fix it to have it minified.`,
          result,
        );
        return undefined;
      }),
  };
}
