// The site beside Vite, with nothing changed, and with one stylesheet edited among thousands of icons.
import assert from "node:assert";
import { appendFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync } from "node:zlib";
import { Store } from "../dist/index.js";
import { siteWorkspace, withIcons } from "./inputs.js";
import { BENCH, compare, inTurns, node, ROUNDS, zassets } from "./measure.js";

const dir = withIcons(siteWorkspace());
const remove = (path) => rmSync(join(dir, path), { recursive: true, force: true });
const cold = (flags) => {
  remove("site.js");
  return zassets(dir, `web --embed --refine -o site.js --no-cache${flags}`).ms;
};

// Vite finds sass-embedded beside itself. Both tools are spared Bootstrap's deprecation warnings.
const css = { preprocessorOptions: { scss: { quietDeps: true, silenceDeprecations: ["import"] } } };
writeFileSync(
  join(dir, "vite.config.js"),
  `export default ${JSON.stringify({ root: "web", css, build: { outDir: "../vite", emptyOutDir: true } })}`,
);
const vite = () => node(dir, join(BENCH, "node_modules/vite/bin/vite.js"), "build", "--logLevel", "error").ms;

const builds = await inTurns({ plain: () => cold(" --no-brotli"), vite, brotli: () => cold("") });
compare("Site, no cache, `--no-brotli`", builds.plain, "`vite build`", builds.vite, "ms", { atMost: 0.85 });
compare("The same with brotli at quality 11", builds.brotli, "`vite build`", builds.vite, "ms", { atMost: 1.5 });

const unchanged = () => zassets(dir, "web --embed --refine -o site.js");
unchanged();
assert.match(unchanged().stderr, /up to date/);
const idle = await inTurns({ unchanged: () => unchanged().ms, node: () => node(dir, "-e", "0").ms }, ROUNDS * 8 + 1);
compare("Site, nothing changed", idle.unchanged, "`node -e 0`", idle.node, "ms", { atMost: 2 });

zassets(dir, "web --refine -o site.zip");
const pack = Store.fromArchive(join(dir, "site.zip"));
const asBrotli = (files) => files.reduce((sum, bytes) => sum + brotliCompressSync(bytes).length, 0);
const ours = asBrotli(pack.glob("**/*.{js,css}").map((path) => pack.read(path)));
const assets = readdirSync(join(dir, "vite/assets")).filter((name) => /\.(js|css)$/.test(name));
compare(
  "The site's JavaScript and CSS, as brotli",
  ours,
  "Vite",
  asBrotli(assets.map((name) => readFileSync(join(dir, "vite/assets", name)))),
  "bytes",
  { atMost: 1.03 },
);

const edit = () => appendFileSync(join(dir, "web/app.scss"), `.edit-${++edits} { top: ${edits}px }\n`);
const both = () => zassets(dir, "web icons:/icons --embed --refine -o both.js").ms;
let edits = 0;
const times = await inTurns({
  cold() {
    for (const path of ["both.js", "node_modules/.cache"]) remove(path);
    return both();
  },
  edited() {
    edit();
    return both();
  },
  withoutIcons() {
    unchanged();
    edit();
    return unchanged().ms;
  },
});
compare("Site and icons in one pack, the stylesheet edited", times.edited, "our cold build", times.cold, "ms", {
  atMost: 0.25,
});
compare("The same edit with no icons in the pack", times.withoutIcons, "that cold build", times.cold, "ms");
