import { SUPPORTED } from "../base/esbuild-options.js";
import type { Product } from "./products.js";

/**
 * Minifies the names in a script of a bundle. Where there are CSS modules, the bundler must not: it would
 * also cut their classes to one letter, which other sheets and packs have too.
 */
export async function withShortNames(
  output: Product,
  format: "esm" | "iife",
  target: readonly string[],
): Promise<Product> {
  if (output.isCss) return output;
  const { transform } = await import("esbuild");
  const earlier =
    output.map && `\n//# sourceMappingURL=data:application/json;base64,${Buffer.from(output.map).toString("base64")}`;
  const { code, map } = await transform(output.text + (earlier ?? ""), {
    ...(format === "esm" && { format }),
    minify: true,
    target: [...target],
    supported: SUPPORTED,
    legalComments: "inline",
    sourcemap: earlier ? "external" : false,
  });
  return { ...output, text: code, map: earlier && map };
}
