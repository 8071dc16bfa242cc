// How time grows with the number of files, and memory with their size.
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { writeLarge } from "./large-files.js";
import { CLI, compare, inTurns, nodeWithPeak, state, workspace, zassets } from "./measure.js";

const dir = workspace();
for (const count of [10_000, 100_000]) {
  for (let index = 0; index < count; index++) {
    const folder = join(dir, `${count}`, `d${Math.floor(index / 100)}`);
    if (index % 100 === 0) mkdirSync(folder, { recursive: true });
    // Every tenth is a stylesheet that refers to its neighbour, so linking has work to do.
    const [name, text] =
      index % 10 === 0
        ? [`f${index}.css`, `a { b: url(f${index + 1}.txt) }`]
        : [`f${index}.txt`, `File ${index}. `.repeat(30)];
    writeFileSync(join(folder, name), text);
  }
}
const pack = (count) => () => {
  rmSync(join(dir, "p.zip"), { force: true });
  return zassets(dir, `${count} --sum xxh64 -o p.zip --no-cache`).ms;
};
const { few, many } = await inTurns({ few: pack(10_000), many: pack(100_000) }, 3);
compare("100,000 files, linked", many, "10,000 files", few, "ms", { atMost: 12 });

// Files just under 16 MiB are the largest that are compressed in memory.
for (const [index, megabytes] of [600, 400, 200, 200, 100, 100, ...Array(25).fill(16)].entries()) {
  writeLarge(join(dir, "large", `f${index}`), megabytes, index % 2 === 0 ? "noise" : "text");
}
state(
  "Peak memory, packing a 2 GB folder of large files",
  nodeWithPeak(dir, CLI, "large", "-o", "large.zip").peakMb,
  "MB",
  { atMost: 400 },
);
rmSync(dir, { recursive: true });
