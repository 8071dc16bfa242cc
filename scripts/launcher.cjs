#!/usr/bin/env node
// This becomes dist/cli.cjs. It starts the command from V8's code cache, which saves a third of what an unchanged
// build adds to Node's own start. Under any Node but the one that built the package, the source is compiled as usual.

// Until this check, nothing is used that an old Node lacks. The range is that of "engines" in package.json.
const [major, minor] = process.versions.node.split(".").map(Number);
if (!(major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19))) {
  console.error(
    `error: zassets needs Node 20.19, or 22.12 or later, and this is ${process.versions.node}. Upgrade Node.`,
  );
  process.exit(1);
}

const { readFileSync, statSync } = require("node:fs");
const { Script } = require("node:vm");
const { crc32 } = require("node:zlib");

const source = readFileSync(`${__dirname}/cli/start.js`);
const cacheFile = `${__dirname}/cli/start.cache`;

/** V8 checks too little: it can crash on code that is damaged, or that another build of Node made. */
function sealOf(code) {
  const node = [process.version, process.platform, process.arch, statSync(process.execPath).size].join();
  return Buffer.from(String(crc32(code, crc32(source, crc32(node)))).padStart(10));
}

function cachedCode() {
  try {
    const bytes = readFileSync(cacheFile);
    const code = bytes.subarray(0, -10);
    return sealOf(code).equals(bytes.subarray(-10)) ? code : undefined;
  } catch {
    return undefined;
  }
}

// Under Yarn's Plug'n'Play, `require` cannot load ES modules, and other runtimes have no use for V8's code cache.
if (process.versions.pnp || process.versions.bun || process.versions.deno) {
  import("./main.js");
} else {
  const script = new Script(source.toString(), { filename: "zassets/cli/start.js", cachedData: cachedCode() });
  script.runInThisContext()(require, __filename);

  module.exports = { script, cacheFile, sealOf };
}
