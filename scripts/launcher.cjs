#!/usr/bin/env node
// This becomes dist/cli.cjs. It runs the pieces of the command from V8's code cache, which saves a third of what an
// unchanged build adds to Node's own start. Under any Node but the one that built the package, they are compiled as usual.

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

const NODE = crc32([process.version, process.platform, process.arch, statSync(process.execPath).size].join());

/** The pieces that have been compiled, by name. */
const compiled = new Map();

/** V8 checks too little: it can crash on code that is damaged, or that another build of Node made. */
function sealOf(code, source) {
  return Buffer.from(String(crc32(code, crc32(source, NODE))).padStart(10));
}

function cachedCode(cacheFile, source) {
  try {
    const bytes = readFileSync(cacheFile);
    const code = bytes.subarray(0, -10);
    return sealOf(code, source).equals(bytes.subarray(-10)) ? code : undefined;
  } catch {
    return undefined;
  }
}

/** The function that a file in cli/ holds. */
function compile(name) {
  const source = readFileSync(`${__dirname}/cli/${name}.js`);
  const cacheFile = `${__dirname}/cli/${name}.cache`;
  const cachedData = cachedCode(cacheFile, source);
  const script = new Script(source.toString(), { filename: `zassets/cli/${name}.js`, cachedData });
  compiled.set(name, { script, source, cacheFile });
  return script.runInThisContext();
}

// Under Yarn's Plug'n'Play, `require` cannot load ES modules, and other runtimes have no use for V8's code cache.
if (process.versions.pnp || process.versions.bun || process.versions.deno) {
  import("./main.js");
} else {
  // What node:vm runs has no import() of its own.
  compile("start")(require, __filename, compile, (specifier, options) => import(specifier, options));

  module.exports = { compiled, sealOf };
}
