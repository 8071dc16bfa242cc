import type { PluginConfig, XastElement } from "svgo";
import type { Position } from "../../base/diagnostics.js";
import { parsePath } from "./parse-path.js";
import { isSamePath } from "./same-path.js";

/** The minified text; undefined where it is best left alone; or why it cannot be parsed. */
export type SvgOutcome = string | undefined | (Position & { cause: string });

/** Markers and dashes follow a path's points, and animation needs both of its ends to have the same commands. */
const PATH_SHAPE_MATTERS = /marker|dasharray|pathLength|<(?:\w+:)?(?:animate|set\b|textPath|style)|<\?xml-stylesheet/;

/** svgo's time grows with the square of a path's length, so svgpath shortens one of more characters than this. */
const LONG_PATH = 8000;

/** Minifies images. It is also the entry of a worker thread. */
export default async function minifySvgs(batch: readonly string[]): Promise<SvgOutcome[]> {
  // The same code as "svgo" in one file, which loads three times as fast.
  const { optimize } = await import("svgo/browser");
  return batch.map((svg) => minify(svg, optimize));
}

/** Only plugins that leave the tree of elements as it is are used. */
function minify(svg: string, optimize: typeof import("svgo").optimize): SvgOutcome {
  // Each plugin is a pass over the tree, so those with nothing to do are left out.
  const plugins: PluginConfig[] = /<!DOCTYPE|<\?xml/i.test(svg) ? ["removeDoctype", "removeXMLProcInst"] : [];
  // Such selectors count the elements that are not drawn too.
  const countsElements = svg.includes("<style") && /:(?:nth|first|last|only)-|[+~][^{}<>;]*\{/.test(svg);
  if (svg.includes("<metadata") && !countsElements && !/licen[cs]e|copyright/i.test(svg))
    plugins.push("removeMetadata");
  if (svg.includes("<!--"))
    plugins.push({ name: "removeComments", params: { preservePatterns: [/^!|licen[cs]e|copyright/i] } });
  if (svg.includes("xmlns:") && !countsElements) plugins.push("removeEditorsNSData", "removeUnusedNS");
  if (!PATH_SHAPE_MATTERS.test(svg)) plugins.push(...pathPlugins(svg));
  try {
    const { data } = optimize(svg, { plugins });
    return data.startsWith("<") ? data : { line: 1, cause: "it has no <svg> element" };
  } catch (error) {
    const { reason, message, line = 1, column } = error as { reason?: string; message: string } & Position;
    // The parser's own limit, which is no fault of the file's.
    if (/entity (?:count|depth)/i.test(reason ?? message)) return undefined;
    return { line, column, cause: (reason ?? message).split("\n", 1)[0] as string };
  }
}

/** Shortens path data, and puts back any path that this has changed. */
function pathPlugins(svg: string): PluginConfig[] {
  const box =
    /viewBox\s*=\s*["']([^"']*)/
      .exec(svg)?.[1]
      ?.trim()
      .split(/[\s,]+/) ?? [];
  const size = Math.min(Number(box[2] ?? 100), Number(box[3] ?? 100));
  // A transform or a bounding-box unit can magnify any rounding.
  const floatPrecision = size >= 16 && !/scale\(|matrix\(|objectBoundingBox|<symbol|<svg[\s\S]*<svg/.test(svg) ? 3 : 8;
  // No arcs or lines are fitted to curves, since that moves edges.
  const off = {
    applyTransforms: false,
    makeArcs: false,
    straightCurves: false,
    convertToQ: false,
    smartArcRounding: false,
  };
  const params = {
    ...off,
    floatPrecision,
    removeUseless: false,
    convertToZ: false,
    collapseRepeated: false,
    noSpaceAfterFlags: false,
    // Writing each command both ways to pick the shorter is slower, and the mix compresses worse.
    utilizeAbsolute: false,
  };

  const originals = new Map<XastElement, string>();
  const remember = (element: XastElement): void => {
    const { d } = element.attributes;
    if (d === undefined) return;
    originals.set(element, d);
    if (d.length > LONG_PATH) element.attributes.d = "";
  };
  const restoreChanged = (): void => {
    for (const [{ attributes }, original] of originals) {
      if (original.length > LONG_PATH) attributes.d = parsePath(original).rel().round(floatPrecision).toString();
      if (!isSamePath(original, attributes.d ?? "", 3 * 10 ** -floatPrecision)) attributes.d = original;
    }
  };
  return [
    { name: "rememberPaths", fn: () => ({ element: { enter: remember } }) },
    { name: "convertPathData", params } as PluginConfig,
    { name: "restoreChangedPaths", fn: restoreChanged },
  ];
}
