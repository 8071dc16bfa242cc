// Builds the command so that it starts fast, which decides how long an unchanged build takes.
import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build, transform } from "esbuild";

/** commander loads `child_process`, and with it all of networking, for a feature that we do not use. */
const lazyChildProcess = {
  name: "lazy-child-process",
  setup(esbuild) {
    esbuild.onResolve({ filter: /^node:(?:child_process|process)$/ }, ({ path, importer }) =>
      importer.includes("commander") ? { path, namespace: "lazy" } : undefined,
    );
    esbuild.onLoad({ filter: /^/, namespace: "lazy" }, ({ path }) => ({
      contents: `module.exports = ${path === "node:process" ? "process" : `new Proxy({}, { get: (_, key) => process.getBuiltinModule("${path}")[key] })`};`,
    }));
  },
};

const LOADER = `const loaded = {};
function load(name) {
  if (!name.startsWith("./")) return require(name);
  if (!loaded[name]) (pieces[name] ?? require("./cli/" + name))((loaded[name] = { exports: {} }), load, ownUrl);
  return loaded[name].exports;
}
const ownUrl = require("node:url").pathToFileURL(__filename).href;
load("./main.js");
`;

/**
 * Node starts CommonJS in half the time of ES modules, and pays for each file and for each byte that it parses.
 * So the code is split at its dynamic imports, which esbuild does only for ES modules; each piece is made a
 * CommonJS function; and the pieces that every run needs share one file.
 */
export async function buildCommand(options, outdir, notice) {
  const { outputFiles, metafile } = await build({
    ...options,
    entryPoints: { main: "cmd/main.ts" },
    outdir: join(outdir, "cli"),
    splitting: true,
    write: false,
    metafile: true,
    plugins: [lazyChildProcess],
    define: { ...options.define, "import.meta.url": "ownUrl" },
  });
  const importsOf = new Map(Object.entries(metafile.outputs).map(([path, { imports }]) => [basename(path), imports]));
  const atStart = new Set(["main.js"]);
  for (const name of atStart) {
    for (const { path, kind, external } of importsOf.get(name))
      if (!external && kind === "import-statement") atStart.add(basename(path));
  }

  const pieces = [];
  for (const { path, text } of outputFiles) {
    const source = text.replace(/\bimport\(("\.\/[\w-]+\.js")\)/g, "(async () => require($1))()");
    const { code } = await transform(source, { format: "cjs", target: options.target, minify: true });
    const piece = `(function (module, require, ownUrl) {"use strict";${code}})`;
    if (atStart.has(basename(path))) pieces.push(`"./${basename(path)}": ${piece}`);
    else writeFileSync(path, `module.exports = ${piece};\n`);
  }
  writeFileSync(join(outdir, "cli/package.json"), '{ "type": "commonjs" }\n');
  writeFileSync(
    join(outdir, "cli.cjs"),
    `#!/usr/bin/env node\n${notice}\nconst pieces = {\n${pieces.join(",\n")}\n};\n${LOADER}`,
    { mode: 0o755 },
  );
}
