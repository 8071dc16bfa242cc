// node save-code-cache.cjs <cli.cjs> <arguments>: runs the command, and saves the code that V8 compiled for that.
const { writeFileSync } = require("node:fs");

const [launcher] = process.argv.splice(2, 1);
const { script, cacheFile, sealOf } = require(launcher);

process.on("exit", () => {
  const code = script.createCachedData();
  writeFileSync(cacheFile, Buffer.concat([code, sealOf(code)]));
});
