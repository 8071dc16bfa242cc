import { join } from "node:path";
import { BENCH, compare, inTurns, node, run, state, workspace, zassets } from "./measure.js";

const dir = workspace();
run(dir, "sh", [
  "-c",
  "apt-get download libcommons-io-java-doc && dpkg -x *.deb raw && find raw -xtype l -delete && cp -rL raw/usr/share/doc/libcommons-io-java/api web",
]);

const times = await inTurns(
  {
    ours: () => zassets(dir, "web --refine --no-brotli --no-cache --quiet -o p.zip").ms,
    peer: () => node(dir, join(BENCH, "peer-html.js"), "web", "minified").ms,
  },
  3,
);
compare("A manual of 400 pages, `--refine --no-brotli`", times.ours, "html-minifier-terser", times.peer, "ms", {
  atMost: 2.5,
});
state("The same with brotli", zassets(dir, "web --refine --no-cache --quiet -o p.zip").ms, "ms");
