import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { dirname, relative, resolve } from "node:path";
import { build, type Plugin } from "esbuild";
import { requireText } from "../../src/text/encoding.js";
import { failureOf } from "../base/esbuild-messages.js";
import { loaderOf } from "../base/esbuild-options.js";
import { isInPackage } from "../base/package-folder.js";
import { ownEntry } from "../base/version.js";

const ADDON_LOADERS = /\.node$|^(?:bindings|node-gyp-build(?:-optional-packages)?|(?:@mapbox\/)?node-pre-gyp)$/;

/** A path to an addon that is put together at run time, where esbuild cannot see it. */
const LOADS_ADDON = /process\.dlopen\s*\(|["'`][^"'`\s]*\/[^"'`\s]*\.node["'`]|require\s*\([^()\n]*\.node["'`]\s*\)/;

const NATIVE =
  "a native addon cannot be bundled into an executable. Use a package that is plain JavaScript or WebAssembly";
const RESOLVING = Symbol("resolving");

/** Bundles a program for Node into the body of one async function, and lists the files that went into it. */
export async function bundleProgram(entry: string, cwd: string): Promise<{ code: string; read: string[] }> {
  const result = await build({
    // Imported, not an entry itself, so that the bundle exports nothing.
    stdin: { contents: `import ${JSON.stringify(entry)};`, resolveDir: dirname(entry) },
    absWorkingDir: cwd,
    bundle: true,
    write: false,
    platform: "node",
    format: "esm",
    target: `node${process.versions.node}`,
    ignoreAnnotations: true,
    metafile: true,
    logLevel: "silent",
    define: { "import.meta": "__zassets_meta" },
    plugins: [programPlugin(entry, cwd)],
  }).catch((failure: unknown) => {
    throw failureOf(failure, relative(cwd, entry));
  });
  const read = Object.keys(result.metafile.inputs).map((input) => resolve(cwd, input));
  return { code: (result.outputFiles[0]?.text ?? "").replace(/^#!.*/, ""), read };
}

function programPlugin(entry: string, cwd: string): Plugin {
  return {
    name: "program",
    setup(esbuild) {
      esbuild.onResolve({ filter: /^/ }, async ({ path, kind, resolveDir, pluginData }) => {
        if (ADDON_LOADERS.test(path)) return { errors: [{ text: `it loads "${path}", and ${NATIVE}.` }] };
        // A function's body cannot hold an import statement.
        if (isBuiltin(path)) return kind === "require-call" ? { external: true } : { path, namespace: "builtin" };
        const ours = ownEntry(path);
        if (!ours || pluginData === RESOLVING) return undefined;
        return { path: (await esbuild.resolve(path, { kind, resolveDir, pluginData: RESOLVING })).path || ours };
      });
      esbuild.onLoad({ filter: /^/, namespace: "builtin" }, ({ path }) => ({
        contents: `module.exports = require(${JSON.stringify(path)});`,
      }));
      esbuild.onLoad({ filter: /\.node$/ }, () => ({ errors: [{ text: `${NATIVE}.` }] }));
      esbuild.onLoad({ filter: /\.[cm]?[jt]sx?$/ }, ({ path }) => {
        const name = relative(cwd, path);
        const text = isInPackage(path) ? readFileSync(path, "utf8") : requireText(readFileSync(path), name);
        const addon =
          text.includes(".node") || text.includes("dlopen")
            ? text.split("\n").findIndex((line) => LOADS_ADDON.test(line) && !/^\s*(?:\/\/|\/?\*)/.test(line))
            : -1;
        if (addon >= 0)
          return {
            errors: [{ text: `it loads a .node file, and ${NATIVE}.`, location: { file: name, line: addon + 1 } }],
          };
        const contents =
          path === entry
            ? text.replace(
                /\brequire\.main\s*===?\s*module\b|\bmodule\s*===?\s*require\.main\b|\bimport\.meta\.main\b/g,
                "true",
              )
            : text;
        return { contents, loader: loaderOf(path) };
      });
    },
  };
}
