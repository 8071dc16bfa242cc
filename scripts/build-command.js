// Builds the command so that it starts fast, which decides how long an unchanged build takes.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { basename, join, resolve } from "node:path";
import { init, parse } from "es-module-lexer";
import { build, transform } from "esbuild";

/** Most builds need these, and they load several times as fast from one file with a code cache. */
const BUNDLED = [
  "archiver",
  "html-minifier-terser",
  "parse5",
  "entities",
  "es-module-lexer",
  "xxhash-wasm",
  "jsonc-parser",
  "@csstools/css-tokenizer",
  "@jridgewell/sourcemap-codec",
];

/** `import()` would start Node's loader of ES modules for these, and have it look through them for their exports. */
const REQUIRED = /^(?:\.\/[\w-]+\.js|esbuild|oxc-parser|node:crypto)$/;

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

/** html-minifier-terser imports terser and clean-css, which take longer to load than most sites' pages to minify. */
const minifierAlone = {
  name: "minifier-alone",
  setup(esbuild) {
    esbuild.onResolve({ filter: /^(?:terser|clean-css|relateurl|entities)$/ }, ({ importer }) =>
      importer.includes("html-minifier-terser") ? { path: resolve("scripts/left-out.cjs") } : undefined,
    );
  },
};

/** As with ES modules, a piece that has failed to load fails again, with the same error, for all who ask for it. */
const LOADER = `const loaded = {};
function load(name) {
  if (!name.startsWith("./")) return require(name);
  if (!loaded[name]) {
    loaded[name] = { exports: {} };
    try {
      (pieces[name] ?? compile(name.slice(2, -3)))(loaded[name], load, ownUrl, importModule);
    } catch (error) {
      loaded[name].failure = { error };
    }
  }
  if (loaded[name].failure) throw loaded[name].failure.error;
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
    external: options.external.filter((name) => !BUNDLED.includes(name)),
    // jsonc-parser's main file requires its parts in a way that no bundler follows.
    mainFields: ["module", "main"],
    // readable-stream is a copy of Node's streams.
    alias: { "readable-stream": "node:stream", "readable-stream/passthrough": "./scripts/pass-through.cjs" },
    plugins: [lazyChildProcess, minifierAlone],
    define: { ...options.define, "import.meta.url": "ownUrl" },
  });
  const importsOf = new Map(Object.entries(metafile.outputs).map(([path, { imports }]) => [basename(path), imports]));
  const atStart = new Set(["main.js"]);
  for (const name of atStart) {
    for (const { path, kind, external } of importsOf.get(name)) {
      if (!external && kind === "import-statement") atStart.add(basename(path));
      // A package would slow every run.
      if (external && kind !== "dynamic-import" && !isBuiltin(path))
        throw new Error(`The command's start loads ${path}. Move that to a file which is loaded later.`);
    }
  }

  for (const [path, { inputs }] of Object.entries(metafile.outputs)) {
    const held = BUNDLED.find((name) => Object.keys(inputs).some((input) => input.includes(`node_modules/${name}/`)));
    if (held && atStart.has(basename(path)))
      throw new Error(`The command's start holds ${held}. Move that to a file which is loaded later.`);
  }

  await init();
  const pieces = [];
  for (const { path, text } of outputFiles) {
    const { code } = await transform(withOwnImports(text), { format: "cjs", target: options.target, minify: true });
    const piece = `(function (module, require, ownUrl, importModule) {"use strict";${code}})`;
    if (!atStart.has(basename(path))) writeFileSync(path, `${piece};\n`);
    else pieces.push(`"./${basename(path)}": ${piece}`);
  }
  writeFileSync(join(outdir, "cli/LICENSES.txt"), licencesOf(metafile));
  writeFileSync(join(outdir, "cli/package.json"), '{ "type": "commonjs" }\n');
  writeFileSync(
    join(outdir, "cli/start.js"),
    `${notice}\n(function (require, __filename, compile, importModule) {\nconst pieces = {\n${pieces.join(",\n")}\n};\n${LOADER}});\n`,
  );
  writeFileSync(join(outdir, "cli.cjs"), readFileSync("scripts/launcher.cjs"), { mode: 0o755 });
  saveCodeCache(resolve(outdir));
}

/** A piece with each `import()` made a `require`, or handed to the launcher. */
function withOwnImports(text) {
  let result = text;
  const calls = parse(text)[0].filter(({ type }) => type === "dynamic");
  for (const { specifier, importStart } of calls.reverse()) {
    const replacement = REQUIRED.test(specifier ?? "") ? "(async (name) => require(name))" : "importModule";
    result = result.slice(0, importStart) + replacement + result.slice(importStart + "import".length);
  }
  return result;
}

/** The licence of each package that is bundled in. */
function licencesOf({ inputs }) {
  const folders = Object.keys(inputs).flatMap((path) => /^.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  const licenceIn = (folder) => {
    const { name, version } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const file = readdirSync(folder).find((each) => /^licen[cs]e/i.test(each));
    if (!file) throw new Error(`${name} has no licence file, so it cannot be bundled into the command.`);
    return `${name} ${version}\n\n${readFileSync(join(folder, file), "utf8").trim()}\n`;
  };
  return [...new Set(folders)].sort().map(licenceIn).join("\n\n");
}

/** A small site that takes the usual ways through a build. */
const SITE = {
  "index.html": `<!doctype html><title>A</title><link rel="stylesheet" href="a.css"><!-- A note -->
    <script type="module" src="main.ts"></script><script>self.a = 1</script><p><a href="index.html">A</a> <img src="a.gif">`,
  "a.css": "p { background: url(a.gif) }",
  "a.gif": "GIF89a",
  "main.ts": 'import { show } from "./show.js"; import { a } from "./a.js"; show((a + ".gif") as string);',
  "show.js": `export function show(name) {
    const { src } = document.querySelector("img");
    for (const url of [name, src.replace("a", "b")]) fetch(url, { headers: { by: show.name } });
  }`,
  "a.js": 'export * from "./show.js"; export const a = "a";',
};

/**
 * V8 compiles a function when it is first called, so the code is taken from builds. That of the start comes from an
 * unchanged one, and holds no more than that needs.
 */
function saveCodeCache(outdir) {
  const scratch = join(outdir, "scratch");
  mkdirSync(join(scratch, "web"), { recursive: true });
  for (const [name, text] of Object.entries(SITE)) writeFileSync(join(scratch, "web", name), text);
  const command = [join(outdir, "cli.cjs"), "web", "--refine", "--embed", "--quiet", "--output", "pack.mjs"];
  const run = (...args) => execFileSync(process.execPath, args, { cwd: scratch });
  const saver = resolve("scripts/save-code-cache.cjs");
  run(...command, "--cache-dir", "cache");
  run(saver, ...command, "--cache-dir", "cache");
  run(saver, ...command, "--cache-dir", "empty");
  rmSync(scratch, { recursive: true });
}
