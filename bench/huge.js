// A pack of over 4 GiB, with one entry over 4 GiB, has to come back whole and pass `unzip -t`.
import assert from "node:assert";
import { createHash } from "node:crypto";
import { createReadStream, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { Store } from "../dist/index.js";
import { writeLarge } from "./large-files.js";
import { CLI, nodeWithPeak, run, state, workspace } from "./measure.js";

const dir = workspace({ "web/z-last.txt": "past the 4 GiB mark" });
writeLarge(join(dir, "web/huge.bin"), 4400, "noise");
const { ms, peakMb } = nodeWithPeak(dir, CLI, "web", "-o", "p.zip", "--no-cache");
assert(statSync(join(dir, "p.zip")).size > 2 ** 32);
run(dir, "unzip", ["-tq", "p.zip"]);

async function digest(stream) {
  const hash = createHash("sha256");
  for await (const chunk of stream) hash.update(chunk);
  return hash.digest("hex");
}
const store = Store.fromArchive(join(dir, "p.zip"));
assert.equal(await digest(store.open("huge.bin").stream()), await digest(createReadStream(join(dir, "web/huge.bin"))));
assert.equal(store.readText("z-last.txt"), "past the 4 GiB mark");
state("Packing 4.4 GB, which reads back whole and passes `unzip -t`", ms, "ms");
state("Its peak memory", peakMb, "MB");
rmSync(dir, { recursive: true });
