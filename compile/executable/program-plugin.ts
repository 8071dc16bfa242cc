import { existsSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { isAbsolute, join, relative, resolve } from "node:path";
import type { OnLoadResult, OnResolveArgs, OnResolveResult, Plugin, PluginBuild } from "esbuild";
import { requireText } from "../../src/text/encoding.js";
import type { Warning } from "../base/diagnostics.js";
import { loaderOf } from "../base/esbuild-options.js";
import { factOf } from "../base/facts.js";
import { isInPackage, packageHomeOf } from "../base/package-folder.js";
import { editText } from "../base/text-edits.js";
import { distFolder, ownEntry } from "../base/version.js";
import { readScript } from "../syntax/read-script.js";
import { type Cargo, nameOfHome } from "./cargo.js";
import { editsFor, helpers, isEsModule, standIn } from "./carried-code.js";
import { needsOf } from "./module-needs.js";
import { asUnderNode, REQUIRES, requiresModule } from "./own-modules.js";

/** What one run of the bundler tells the next. */
export interface Learnt {
  sendsFunctions: boolean;
  /** A package awaits at its top level, so carried ES modules cannot be required. */
  awaits: boolean;
  readonly warnings: Map<string, Warning>;
}

const SENDS_FUNCTIONS = /\beval:\s*true\b|\.(?:evaluate|\$\$?eval|runIn\w+Context)\s*\(/;
const ADDON_LOADERS = /\.node$|^(?:bindings|node-gyp-build(?:-optional-packages)?|(?:@mapbox\/)?node-pre-gyp)$/;
const NATIVE =
  "that native addon cannot be carried. Build or install it, and load it from a package or by its path, written out";
const RESOLVING = Symbol("resolving");

/** The namespace of modules whose name is their code. */
const CODE = "zassets-code";

/** Tells esbuild what is carried, external or missing, and tells `cargo` what each module needs. */
export function programPlugin(entry: string, cwd: string, cargo: Cargo, learnt: Learnt): Plugin {
  const asCode = (code: string): OnResolveResult => ({ path: code, namespace: CODE });
  const isAwaited = learnt.awaits;

  async function resolveImport(args: OnResolveArgs, esbuild: PluginBuild): Promise<OnResolveResult | undefined> {
    const { path, kind, importer, resolveDir, pluginData } = args;
    if (pluginData === RESOLVING) return undefined;
    if (path.startsWith(`${CODE}:`)) return asCode(path.slice(CODE.length + 1));
    if (path.startsWith(`${REQUIRES}:`))
      return { path: `${path.slice(REQUIRES.length + 1)}\n${relative(cwd, resolveDir)}`, namespace: REQUIRES };
    const isRequired = kind === "require-call" || kind === "require-resolve";
    const isStatic = kind === "import-statement";
    const outside = (isModule = false): OnResolveResult => {
      if (isRequired) return { external: true };
      const load = isModule ? `${helpers()}.namespaceOf` : "require";
      return asCode(standIn(`${load}(${JSON.stringify(path)})`, isModule ? "module" : "commonjs"));
    };
    if (isBuiltin(path) || kind === "require-resolve") return outside();
    if (/^zassets\/(?:dev|compile|vite)$/.test(path) && !cargo.isExternal(path))
      return isStatic
        ? { errors: [{ text: `an executable cannot hold "${path}". Load it with import(), and only in development.` }] }
        : outside();

    const shadowed =
      /^\./.test(path) && resolve(resolveDir, path) === cargo.target ? moduleBehind(cargo.target) : undefined;
    if (shadowed) {
      const message = `"${path}" will lead Node to the executable, and no longer to ${relative(cwd, shadowed)}. Give --out another name, or write the extension here.`;
      learnt.warnings.set(importer + path, { file: relative(cwd, importer), message, isAdvice: true });
      return esbuild.resolve(shadowed, { kind, resolveDir, importer, pluginData: RESOLVING });
    }

    const isBare = !/^[./#]/.test(path) && !isAbsolute(path);
    const needsLook = isBare || path.endsWith(".node") || path.includes("node_modules") || lacksManifest(resolveDir);
    if (!needsLook) return undefined;
    const found = await esbuild.resolve(path, { kind, resolveDir, importer, pluginData: RESOLVING });
    const file = isAbsolute(found.path) ? found.path : undefined;
    if (isBare && cargo.isExternal(path)) return outside(file !== undefined && isEsModule(file));
    if (ownEntry(path)) return { path: file ?? ownEntry(path) };
    if (!file && path.endsWith(".node") && !isInPackage(importer))
      return { errors: [{ text: `it loads "${path}", and ${NATIVE}.` }] };
    if (!file && isBare && !isStatic) {
      const message = `"${path}" is not installed, so the executable fails where it asks for that. Install it, or name it with --external.`;
      if (args.namespace === "file" && !isInPackage(importer))
        learnt.warnings.set(importer + path, { file: relative(cwd, importer), message, isAdvice: true });
      return outside();
    }
    if (!file) return undefined;

    await cargo.noteImport(importer, path, file);
    const place = /\.(?:[cm]?js|node)$/.test(file) ? cargo.placeOf(file) : undefined;
    if (place) {
      const form = isRequired || !isEsModule(file) ? "commonjs" : isAwaited ? "awaited" : "module";
      const at = JSON.stringify(place);
      const imports = form === "awaited" ? "importCarried" : "namespaceOf";
      const load = form === "commonjs" ? `requireCarried(${at})` : `${imports}(${helpers()}.carriedPath(${at}))`;
      return asCode(standIn(`${helpers()}.${load}`, form));
    }
    if (ADDON_LOADERS.test(path)) return { errors: [{ text: `it loads "${path}", and ${NATIVE}.` }] };
    // Node looks for a "type" no further up than node_modules. A path that a plugin gives has none.
    return lacksManifest(file) ? { path: file } : undefined;
  }

  async function load(path: string): Promise<OnLoadResult> {
    const home = packageHomeOf(path);
    const text = home ? readFileSync(path, "utf8") : requireText(readFileSync(path), relative(cwd, path));
    if (path.startsWith(distFolder()) || (home && nameOfHome(home) === "zassets"))
      return { contents: asUnderNode(text, false), loader: loaderOf(path) };
    // A package's own command, as the program, is the program's own code.
    const isOwn = !home || home === packageHomeOf(entry);
    const needs = await needsOf(text, path, isOwn);
    if (isOwn) {
      await cargo.own.follow(path, text, needs);
      if (SENDS_FUNCTIONS.test(text) || factOf(await readScript(text, path), "reads-own-source"))
        learnt.sendsFunctions = true;
    } else {
      if (needs.why) cargo.addPackage(home, needs.why);
      if (needs.loadsByName) cargo.addEveryDependency("a package loads modules by computed names");
      learnt.awaits ||= needs.awaits;
    }
    const edits = editsFor(path, needs, path === entry, cargo);
    return { contents: asUnderNode(editText(text, edits), path === entry), loader: loaderOf(path) };
  }

  return {
    name: "program",
    setup(esbuild) {
      esbuild.onResolve({ filter: /^/ }, (args) => resolveImport(args, esbuild));
      esbuild.onLoad({ filter: /^/, namespace: CODE }, ({ path }) => ({ contents: path, resolveDir: cwd }));
      esbuild.onLoad({ filter: /^/, namespace: REQUIRES }, ({ path }) => {
        const [specifiers = "", folder = ""] = path.split("\n");
        return { contents: requiresModule(JSON.parse(specifiers)), resolveDir: resolve(cwd, folder) };
      });
      esbuild.onLoad({ filter: /\.node$/ }, () => ({ errors: [{ text: `${NATIVE}.` }] }));
      esbuild.onLoad({ filter: /\.[cm]?[jt]sx?$/ }, ({ path }) => load(path));
      // A program's entry may have no extension, as bin/www has none.
      esbuild.onLoad({ filter: /[\\/][^.\\/]+$/, namespace: "file" }, ({ path }) =>
        path === entry ? load(path) : undefined,
      );
    },
  };
}

/** The module that a path without its extension stands for, as long as no file has that very name. */
function moduleBehind(path: string): string | undefined {
  return [".tsx", ".ts", ".jsx", ".js", ".json"].map((extension) => path + extension).find(existsSync);
}

function lacksManifest(path: string): boolean {
  const home = packageHomeOf(path);
  return home !== undefined && !existsSync(join(home, "package.json"));
}
