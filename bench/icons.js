// Thousands of small files, zipped and refined.
import { rmSync } from "node:fs";
import { join } from "node:path";
import { withIcons } from "./inputs.js";
import { BENCH, compare, inTurns, node, run, workspace, zassets } from "./measure.js";

const dir = withIcons(workspace());
const afresh = (measure) => () => {
  for (const path of ["p.zip", "minified"]) rmSync(join(dir, path), { recursive: true, force: true });
  return measure();
};
const zip = (folder) => run(dir, "zip", ["-qr6", "p.zip", folder]).ms;

const zipping = await inTurns({
  zassets: afresh(() => zassets(dir, "icons -o p.zip --no-cache").ms),
  archiver: afresh(() => node(dir, join(BENCH, "peer-archiver.js"), "icons", "p.zip").ms),
  zip: afresh(() => zip("icons")),
});
compare("Icons to a zip, no cache", zipping.zassets, "archiver, fed with buffers", zipping.archiver, "ms");
compare("The same", zipping.zassets, "Info-ZIP `zip`", zipping.zip, "ms", { atMost: 2.2 });

const refining = await inTurns({
  zassets: afresh(() => zassets(dir, "icons --refine -o p.zip --no-cache").ms),
  svgo: afresh(
    () =>
      node(dir, join(BENCH, "node_modules/svgo/bin/svgo.js"), "-q", "-f", "icons", "-o", "minified").ms +
      zip("minified"),
  ),
});
compare("Icons, `--refine`, no cache", refining.zassets, "`svgo`, then `zip`", refining.svgo, "ms", { atMost: 0.7 });
