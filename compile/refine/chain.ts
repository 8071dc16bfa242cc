import { HIDDEN_FOLDER } from "../../src/pack/layout.js";
import { escapesRoot, normalizePath } from "../../src/paths.js";
import { buildError } from "../base/diagnostics.js";
import { isMinified, needsCompiling } from "../base/file-kinds.js";
import type { Refiner } from "../options/refiner.js";
import type { RefineSettings } from "../options/settings.js";
import { cssRefiner } from "./refiners/css.js";
import { htmlRefiner } from "./refiners/html.js";
import { imageRefiner } from "./refiners/image.js";
import { lessCompiler } from "./refiners/less.js";
import { postcssRefiner } from "./refiners/postcss.js";
import { sassCompiler } from "./refiners/sass.js";
import { scriptRefiner } from "./refiners/script.js";
import { svgRefiner } from "./refiners/svg.js";

/** One refiner's turn at a file. */
export interface Step {
  readonly refiner: Refiner;
  readonly isUsers: boolean;
  /** The file's path after it. */
  readonly path: string;
}

/** The default refiners, in order. `less` is the folder of the project's Less, if it has one. */
export function defaultRefiners(settings: RefineSettings, less: string | undefined): Refiner[] {
  const { target, sourcemap, define, include, imageBox, imageQuality } = settings;
  const code = { target, sourcemap, define };
  const imageSize = imageBox ? `${imageBox.width}x${imageBox.height}` : "none";
  return [
    scriptRefiner(code),
    sassCompiler({ sourcemap, include }),
    ...(less === undefined ? [] : [lessCompiler(less, settings)]),
    postcssRefiner(settings),
    cssRefiner(code),
    htmlRefiner(code),
    svgRefiner(),
    imageRefiner({ imageSize, imageQuality }),
  ];
}

/** The refiners that a file goes through: each that matches it as it is by then, up to one that does not continue. */
export function chainFor(source: string, users: readonly Refiner[], defaults: readonly Refiner[]): Step[] {
  const steps: Step[] = [];
  let path = source;
  const isFinished = isMinified(source) && !needsCompiling(source);
  for (const refiner of isFinished ? users : [...users, ...defaults]) {
    if (!refiner.matches(path)) continue;
    path = renamed(path, refiner);
    steps.push({ refiner, path, isUsers: users.includes(refiner) });
    if (!refiner.continues) break;
  }
  return steps;
}

function renamed(path: string, refiner: Refiner): string {
  const wanted = refiner.rename?.(path) ?? path;
  if (wanted === path) return path;
  const tidy = typeof wanted === "string" ? normalizePath(wanted) : "";
  if (tidy !== "" && !escapesRoot(tidy) && !tidy.startsWith(HIDDEN_FOLDER)) return tidy;
  const remedy = `Return a path inside the pack, and outside ${HIDDEN_FOLDER}.`;
  throw buildError({
    file: path,
    message: `the refiner "${refiner.name}" renamed it to ${JSON.stringify(wanted)}. ${remedy}`,
  });
}
