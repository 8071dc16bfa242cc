import { basename } from "node:path";
import type { PluginBuild } from "esbuild";
import { buildError, positionAt } from "../../base/diagnostics.js";
import { fingerprint } from "../../base/disk.js";
import { isCssModule } from "../../base/file-kinds.js";
import { reachable } from "../../base/graph.js";
import { addTo, remembered } from "../../base/lists.js";
import { withoutLayout } from "../../base/script-text.js";
import { isUrlLike } from "../../references/script.js";
import type { CssModule } from "../../refine/css/css-module.js";
import type { PluginContext } from "./context.js";

/** A compiled CSS module, with the specifiers of those that it takes from. */
type Module = CssModule & { readonly imports: readonly string[] };

/** Gives a sheet as its tools have left it. */
type Compile = (path: string) => Promise<{ css: string; map: string | undefined }>;

/** The CSS modules of a bundle. */
export class CssModules {
  /** The build that is running. */
  esbuild: PluginBuild | undefined;
  readonly #context: PluginContext;
  readonly #compile: Compile;
  readonly #modules = new Map<string, Promise<Module>>();
  readonly #takesFrom = new Map<string, string[]>();

  constructor(context: PluginContext, compile: Compile) {
    this.#context = context;
    this.#compile = compile;
  }

  has(path: string): boolean {
    return isCssModule(this.#context.nameOf(path));
  }

  get(path: string): Promise<Module> {
    return remembered(this.#modules, path, async () => {
      const { compileCssModule } = await import("../../refine/css/css-module.js");
      const { settings, sources } = this.#context.build;
      const imports: string[] = [];
      const module = await compileCssModule({
        ...(await this.#compile(path)),
        wantsMap: Boolean(settings.sourcemap),
        origin: path,
        file: sources.display(path),
        rename: this.#renamer(path),
        exportsOf: async (written, names) => {
          const { specifier, target } = await this.#find(written, path);
          imports.push(specifier);
          // Two modules that take from each other cannot wait for each other.
          if (reachable([target], (each) => this.#takesFrom.get(each) ?? []).has(path))
            return Object.fromEntries(names.map((name) => [name, this.#renamer(target)(name)]));
          addTo(this.#takesFrom, path, target);
          const { exports } = await this.get(target);
          const absent = names.find((name) => !Object.hasOwn(exports, name));
          if (absent === undefined) return exports;
          throw this.#errorAt(path, written, `${written} has no class or value "${absent}". Check the name.`);
        },
      });
      return { ...module, imports };
    });
  }

  /** The script that exports a module's names and values, and brings in the modules that it takes from. */
  async scriptOf(path: string): Promise<string> {
    const { imports, exports } = await this.get(path);
    const names = Object.keys(exports).map((name) => JSON.stringify(name));
    return [
      ...imports.map((specifier) => `import ${JSON.stringify(specifier)};`),
      ...Object.values(exports).map((value, index) => `const _${index} = ${JSON.stringify(value)};`),
      ...names.flatMap((name, index) => (name === '"default"' ? [] : `export { _${index} as ${name} };`)),
      `export default { ${names.map((name, index) => `${name}: _${index}`).join(", ")} };`,
    ].join("\n");
  }

  /** Makes names such as `card_title_1a2b3c`, which no other module of any pack has. */
  #renamer(path: string): (name: string) => string {
    const context = this.#context;
    const hash = fingerprint(context.placeOf(path).path + withoutLayout(String(context.disk.read(path)))).slice(0, 6);
    const stem = basename(path).replace(/\.module\.\w+$/i, "");
    const prefix = stem.replace(/\W+/g, "_").replace(/^\d/, "_$&");
    return (name) => `${prefix}_${name}_${hash}`;
  }

  /** An error where a module names another. The compiled sheet may have other lines than the file. */
  #errorAt(path: string, specifier: string, message: string): Error {
    const { disk, build } = this.#context;
    const text = String(disk.read(path));
    const position = positionAt(text, Math.max(text.indexOf(specifier), 0));
    return buildError({ file: build.sources.display(path), ...position, message });
  }

  /** The module that `composes` or `@value` names: beside the sheet, or else in a package. */
  async #find(written: string, importer: string): Promise<{ specifier: string; target: string }> {
    const context = this.#context;
    const refuse = (message: string): Error => this.#errorAt(importer, written, message);
    for (const specifier of isUrlLike(written) ? [written] : [`./${written}`, written]) {
      const resolveDir = context.folderOf(importer);
      const found = await this.esbuild?.resolve(specifier, {
        importer,
        resolveDir,
        namespace: "file",
        kind: "import-statement",
      });
      if (!found || found.errors.length > 0 || found.external) continue;
      const objection = context.refusalOf(found.path)?.errors?.[0]?.text;
      if (objection) throw refuse(objection);
      if (this.has(found.path)) return { specifier, target: found.path };
      throw refuse(`"${written}" is no CSS module. Name it *.module.css, or compose its classes "from global".`);
    }
    throw refuse(`"${written}" names no file. Check the path.`);
  }
}
