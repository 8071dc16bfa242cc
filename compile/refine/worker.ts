// The entry of a worker thread.
import { minifySvg, type SvgOutcome } from "./minify-svg.js";

export default function minifyBatch(batch: readonly string[]): SvgOutcome[] {
  return batch.map(minifySvg);
}
