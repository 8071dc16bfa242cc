import { expect, test } from "vitest";
import { CLI, folder, start } from "../support/project.js";

test.for(["SIGINT", "SIGTERM"])("%s ends a build whose thread is busy", async (signal) => {
  const refiner =
    '{ name: "busy", matches: () => true, refine() { process.getBuiltinModule("fs").writeSync(1, "busy"); for (;;); } }';
  const dir = folder({
    "web/a.txt": "",
    "zassets.config.mjs": `export default { packs: { a: { inputs: "web", output: "p.zip", refiners: [${refiner}] } } }`,
  });
  const running = start(process.execPath, [CLI], dir);
  await running.said(/busy/);
  running.child.kill(signal);
  expect((await running.exited)[1]).toBe(signal);
});
