import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { appWorkspace, viteBuild } from "./inputs.js";
import { compare, inTurns, zassets } from "./measure.js";

const [app, littered] = [await appWorkspace(false), await appWorkspace(true)];
const cold = (dir) => zassets(dir, "web --refine --no-brotli --no-cache -o p.zip").ms;
const PLUGIN = '[(await import("zassets/vite")).default({ output: "v.zip", cache: false })]';
let edits = 0;

const times = await inTurns({
  ours: () => cold(app),
  vite: () => viteBuild(app).ms,
  plugin: () => viteBuild(app, {}, PLUGIN).ms,
  edited() {
    appendFileSync(join(app, "web/main.js"), `window.edit = ${++edits};\n`);
    return zassets(app, "web --refine --no-brotli -o p.zip").ms;
  },
  littered: () => cold(littered),
  viteLittered: () => viteBuild(littered).ms,
});
compare("An app of 1,129 modules, `--no-brotli`", times.ours, "`vite build`", times.vite, "ms", { atMost: 0.9 });
compare("The same with 905 other modules beside it", times.littered, "`vite build`", times.viteLittered, "ms", {
  atMost: 2,
});
compare("That app, a script edited, with the cache", times.edited, "`vite build`", times.vite, "ms");
compare("That app by `zassets/vite`, with brotli", times.plugin, "`vite build`", times.vite, "ms");
