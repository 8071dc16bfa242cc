// node save-code-cache.cjs <cli.cjs> <arguments>: runs the command, and saves the code that V8 compiled for each piece
// that has none saved yet.
const { existsSync, writeFileSync } = require("node:fs");

const [launcher] = process.argv.splice(2, 1);
const { compiled, sealOf } = require(launcher);

process.on("exit", () => {
  for (const { script, source, cacheFile } of compiled.values()) {
    if (existsSync(cacheFile)) continue;
    const code = script.createCachedData();
    writeFileSync(cacheFile, Buffer.concat([code, sealOf(code, source)]));
  }
});
