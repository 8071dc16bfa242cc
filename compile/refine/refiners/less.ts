import { dirname, isAbsolute, join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { messageOf } from "../../../src/errors.js";
import { withExtension } from "../../../src/paths.js";
import { normalizeNewlines, requireText } from "../../../src/text/encoding.js";
import type { Position } from "../../base/diagnostics.js";
import { buildError } from "../../base/diagnostics.js";
import { isLess } from "../../base/file-kinds.js";
import { packageFoldersFrom } from "../../base/package-folder.js";
import { realPathOf } from "../../base/real-path.js";
import { declaredBy } from "../../collect/package-files.js";
import { Tsconfigs } from "../../collect/tsconfig.js";
import type { Refiner } from "../../options/refiner.js";
import type { RefineSettings } from "../../options/settings.js";
import { isRemote } from "../../references/reference.js";
import type { BuildContext, OwnContext } from "../build-context.js";
import { portableMap } from "../styles/mapped-css.js";
import { loadPackage } from "../styles/project-packages.js";
import { displayName } from "../text-refiner.js";

/** What is used of Less. */
interface Less {
  render(source: string, options: object): Promise<{ css: string; map?: string; imports: string[] }>;
}

/** What to tell a user who has a Less sheet, and no Less. */
export const NEEDS_LESS = "needs Less, which is not installed. Install it with: npm install -D less";

/** Compiles `.less` with the project's own Less, which is in `folder`, and leaves the rest to the refiners of CSS. */
export function lessCompiler(
  folder: string,
  { include, sourcemap }: Pick<RefineSettings, "include" | "sourcemap">,
): Refiner {
  return {
    name: "less",
    version: JSON.stringify([include, sourcemap]),
    continues: true,
    matches: isLess,
    rename: (path) => withExtension(path, ".css"),
    async refine(file, context: OwnContext) {
      const build = context.build as BuildContext;
      const { origin, disk } = build;
      const source = normalizeNewlines(requireText(Buffer.from(file.bytes), displayName(file, context)));
      const started = Date.now();
      disk.read(join(folder, "package.json"));
      const paths = [...include, ...packageFoldersFrom(dirname(origin))];
      const options = {
        filename: origin,
        paths,
        rewriteUrls: "all",
        sourceMap: { disableSourcemapAnnotation: true },
        plugins: [importsThrough(build)],
      };
      const result = await loadPackage<Less>("less", folder)
        .render(source, options)
        .catch((error: Position & { filename?: string }) => {
          const { filename = origin, line, column = 0 } = error;
          throw buildError({
            file: build.display(filename),
            line,
            column: column + 1,
            message: messageOf(error).replace(/\. Tried - .*/s, ". Check the name, or install the package."),
          });
        });
      for (const path of result.imports) disk.noteRead(resolve(path), started);
      if (sourcemap && result.map) {
        const map = JSON.parse(result.map);
        const sources = map.sources.map((path: string) => pathToFileURL(resolve(dirname(origin), path)).href);
        build.setSourceMap(portableMap({ css: result.css, sourceMap: { ...map, sources } }, build));
      }
      return Buffer.from(result.css);
    },
  };
}

/** A plugin that reads imports through the build, so that the cache and the watcher know of them even if Less fails. */
function importsThrough({ disk, display }: BuildContext): object {
  const install = (
    less: { FileManager: new () => { loadFile(...args: unknown[]): Promise<unknown> } },
    manager: { addFileManager(files: object): void },
  ): void => {
    const files = new less.FileManager();
    const loadFile = files.loadFile.bind(files);
    files.loadFile = async (name, from, options, ...rest) => {
      const specifier = String(name).replace(/^~/, "");
      const aliased = new Tsconfigs(disk).aliasesFor(specifier, join(String(from), "sheet.ts"));
      const bases = [
        String(from),
        ...(options as { paths: string[] }).paths,
        ...packageFoldersFrom(realPathOf(String(from))),
      ];
      const paths = [
        resolve(String(from), specifier),
        ...aliased,
        ...bases.map((base) => resolve(base, specifier)),
        ...declaredBy(specifier, String(from), ["less", "style"], disk),
      ];
      const filename = paths.flatMap((path) => [path, `${path}.less`]).find((path) => disk.kind(path) === "file");
      if (!filename) return loadFile(name, from, options, ...rest);
      return { filename, contents: normalizeNewlines(requireText(disk.read(filename) as Buffer, display(filename))) };
    };
    manager.addFileManager(Object.assign(files, { supports: (name: string) => !isRemote(name) || isAbsolute(name) }));
  };
  return { install };
}
