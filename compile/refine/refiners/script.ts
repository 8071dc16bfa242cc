import { Script } from "node:vm";
import type { Message } from "esbuild";
import { baseNameOf, encodePath } from "../../../src/paths.js";
import { requireText } from "../../../src/text/encoding.js";
import { buildError } from "../../base/diagnostics.js";
import { errorsOf, positionOf } from "../../base/esbuild-messages.js";
import { compiledPath, isPlainScript, isScript } from "../../base/file-kinds.js";
import type { Refiner } from "../../options/refiner.js";
import type { OwnContext } from "../build-context.js";
import { minifyScript } from "../script/minify-script.js";
import { displayName, mustKeep, refineText } from "../text-refiner.js";
import { type CodeOptions, codeSettings } from "./css.js";

/** Minifies a script in place, without its types. Modules are bundled before refiners see them. */
export function scriptRefiner(options: CodeOptions = {}): Refiner {
  return {
    name: "script",
    version: JSON.stringify([options.target, options.sourcemap, options.define]),
    tools: ["esbuild"],
    matches: isScript,
    rename: compiledPath,
    refine: (file, context: OwnContext) => {
      const isPlain = isPlainScript(file.path);
      if (!isPlain) requireText(Buffer.from(file.bytes), displayName(file, context));
      return refineText(file, context, async (source) => {
        const settings = codeSettings(options, context);
        if (isPlain && settings.debug && settings.target.length + Object.keys(settings.define).length === 0)
          return undefined;
        if (isPlain && mustKeep(source, "script", context).has("bytes")) return undefined;
        try {
          const { code, map } = await minifyScript(source, baseNameOf(file.path), settings, (seen) =>
            context.build?.keep(seen, source),
          );
          if (!map || code === "") return code;
          context.build?.setSourceMap(map);
          return `${code}//# sourceMappingURL=${encodePath(baseNameOf(compiledPath(file.path)))}.map\n`;
        } catch (failure) {
          const errors = errorsOf(failure);
          if (isPlain && settings.target.length === 0 && isClassicScript(source)) {
            const [first] = errors as [Message];
            context.warn(
              `browsers take this, but the minifier does not (${first.text.replace(/:$/, "")}), so it is packed unchanged.`,
              positionOf(first),
            );
            return undefined;
          }
          const template = errors.find((error) => /\{\{|\{%|<%|<\?/.test(error.location?.lineText ?? ""));
          if (!isPlain || !template) {
            throw buildError(
              ...errors.map((error) => ({
                file: displayName(file, context),
                ...positionOf(error),
                message: error.text,
              })),
            );
          }
          context.warn("this looks like a template, not JavaScript, so it is packed unchanged.", positionOf(template));
          return undefined;
        }
      });
    },
  };
}

/** @internal Whether V8 parses the code as a classic script. It is not run. */
export function isClassicScript(code: string): boolean {
  try {
    return Boolean(new Script(code));
  } catch {
    return false;
  }
}
