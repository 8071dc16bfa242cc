import type { OnLoadResult, PluginBuild } from "esbuild";
import { allButBeginningWith } from "../../base/esbuild-filters.js";
import { remembered } from "../../base/lists.js";
import { hideCustomProperties } from "../../refine/css/custom-properties.js";
import { withInlineMap } from "../../refine/css/minify-css.js";
import { URL_MARKER_START } from "../markers.js";
import type { PluginContext } from "./context.js";
import { CssModules } from "./css-modules.js";
import { markStylesheet } from "./mark-urls.js";
import { resolveInPack } from "./resolver.js";

/** Gives esbuild the stylesheets that scripts import. They are bundled apart from the scripts, which get stand-ins. */
export class SheetLoader {
  readonly #context: PluginContext;
  readonly #texts = new Map<string, Promise<string>>();
  readonly #modules: CssModules;

  constructor(context: PluginContext) {
    this.#context = context;
    this.#modules = new CssModules(context, (path) => this.#compiled(path));
  }

  /** Names the build that is running, which can say where a CSS module's imports lead. */
  resolveWith(esbuild: PluginBuild): void {
    this.#modules.esbuild = esbuild;
  }

  /** Whether an input of the scripts' bundle is a stand-in for a sheet. */
  has(path: string): boolean {
    return this.#texts.has(path);
  }

  /** What a script gets for a sheet: nothing, or the names and values of a CSS module. */
  async standIn(path: string): Promise<OnLoadResult> {
    // It is compiled while the scripts are bundled. A failure shows when it is needed.
    this.#textOf(path).catch(() => {});
    const contents = this.#modules.has(path) ? await this.#modules.scriptOf(path) : "";
    return { contents, loader: "js", resolveDir: this.#context.folderOf(path) };
  }

  /** Makes a build read sheets. */
  readonly setup = (esbuild: PluginBuild): void => {
    const context = this.#context;
    this.resolveWith(esbuild);
    // A sheet may have thousands of URLs, which are markers by now and are external.
    esbuild.onResolve({ filter: allButBeginningWith(URL_MARKER_START) }, (args) =>
      args.path.startsWith(SHEET)
        ? { path: decodeURIComponent(args.path.slice(SHEET.length)) }
        : resolveInPack(args, context, esbuild),
    );
    esbuild.onLoad({ filter: /^/, namespace: "file" }, async ({ path }) => {
      context.probe.loaded(path);
      const refusal = context.refusalOf(path);
      if (refusal) return refusal;
      return { contents: await this.#textOf(path), resolveDir: context.folderOf(path), loader: "css" };
    });
  };

  #textOf(path: string): Promise<string> {
    return remembered(this.#texts, path, async () => {
      const { css, map } = await (this.#modules.has(path) ? this.#modules.get(path) : this.#compiled(path));
      const marked = await markStylesheet(css, this.#context.placeOf(path), this.#context.markers);
      return withInlineMap(hideCustomProperties(marked), map);
    });
  }

  async #compiled(path: string): Promise<{ css: string; map: string | undefined }> {
    const { text, map } = await this.#context.textOf(path);
    return { css: (await withoutMapNames(text)).replace(/^@charset[^;]*;/, ""), map };
  }
}

const MAP_COMMENT = /\/\*[#@]\s*sourceMappingURL=/g;

/** Makes plain comments of those that name a source map, which esbuild would read. No column moves. */
async function withoutMapNames(css: string): Promise<string> {
  if (css.search(MAP_COMMENT) < 0) return css;
  const bare = (await import("../../references/css.js")).withoutComments(css);
  return css.replace(MAP_COMMENT, (opening, at: number) =>
    bare[at] === " " ? `/*${opening.slice(2).replace(/./g, " ")}` : opening,
  );
}

const SHEET = "zassets-sheet:";

/** The specifier by which a build that a `SheetLoader` has set up imports a sheet. */
export function importOfSheet(path: string): string {
  return SHEET + encodeURIComponent(path);
}
