// What a server pays at its start to use a pack.
import assert from "node:assert";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { withIcons } from "./inputs.js";
import { writeLarge } from "./large-files.js";
import { BENCH, compare, inTurns, node, nodeWithPeak, ROUNDS, workspace, zassets } from "./measure.js";

const dir = withIcons(workspace({ "big/small.txt": "small" }));
zassets(dir, "icons --refine -o icons.zip --no-cache");

/** Times `code`, which has to leave the icon in `bytes`, from inside a fresh process. */
function inProcess(name, code) {
  writeFileSync(
    join(dir, name),
    `const started = performance.now(); ${code} console.log(JSON.stringify([performance.now() - started, String(bytes)]));`,
  );
  return () => {
    const [ms, text] = JSON.parse(node(dir, name).stdout);
    assert.match(text, /mdi-home/);
    return ms;
  };
}
const admZip = pathToFileURL(join(BENCH, "node_modules/adm-zip/adm-zip.js"));
const opening = await inTurns(
  {
    zassets: inProcess(
      "ours.js",
      `const { Store, publicRegister, publicName } = await import("zassets");
      const store = Store.fromArchive("icons.zip"); publicRegister("icons", store); publicName("icons", "home.svg"); const bytes = store.read("home.svg");`,
    ),
    adm: inProcess(
      "adm.js",
      `const { default: AdmZip } = await import("${admZip}"); const bytes = new AdmZip("icons.zip").readFile("home.svg");`,
    ),
  },
  ROUNDS * 4 + 1,
);
compare(
  "Import, open and register the icon pack, name and read one file",
  opening.zassets,
  "adm-zip",
  opening.adm,
  "ms",
  { atMost: 0.15 },
);

writeLarge(join(dir, "big/video.bin"), 50, "noise");
zassets(dir, "big --embed -o big.js --no-cache");
writeFileSync(
  join(dir, "use.js"),
  'import { Assets } from "./big.js"; if (Assets.readText("small.txt") !== "small") process.exit(1);',
);
for (const [work, key, unit] of [
  ["Load a module that embeds 50 MB, and read one small file", "ms", "ms"],
  ["Its peak memory", "peakMb", "MB"],
]) {
  const { module, bare } = await inTurns({
    module: () => nodeWithPeak(dir, "use.js")[key],
    bare: () => nodeWithPeak(dir, "-e", "0")[key],
  });
  compare(work, module, "`node -e 0`", bare, unit);
}
