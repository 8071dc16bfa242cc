import { dirname, relative } from "node:path";
import { isFileSystem } from "../../src/fs/file-system.js";
import { toSlashes } from "../../src/fs/inputs.js";
import { encodePath } from "../../src/paths.js";
import { liveModule } from "../emit/module.js";
import { writeOutput } from "../emit/output-file.js";
import { usageError } from "../options/check.js";
import { COMPILER_OPTIONS } from "../options/compiler-options.js";
import type { ConfiguredPack } from "./config.js";
import type { Outcome } from "./summary.js";

/** Writes a module that holds a pack's options, and builds it when it is imported. */
export function emitLive({
  options,
  settings,
  target,
  variable,
  name,
  outputs,
  definedIn,
}: ConfiguredPack): Pick<Outcome, "changed" | "module"> {
  const hasFunctions = settings.refiners.length > 0 || isFileSystem(options.inputs);
  if (hasFunctions && !definedIn) {
    throw usageError(
      "A live module cannot hold refiners or a file system. Put them in a zassets.config file, which it can load.",
    );
  }
  const local = (path: string): string => toSlashes(relative(settings.cwd, path));
  const kept = Object.entries(options).filter(
    ([key]) => key in COMPILER_OPTIONS && key !== "cwd" && !key.startsWith("on"),
  );
  const own =
    hasFunctions && definedIn
      ? { config: local(definedIn.config), only: definedIn.only, debug: true }
      : {
          inputs: options.inputs,
          source: options.source,
          ...Object.fromEntries(kept),
          package: name,
          outputs: outputs.map(local),
        };

  const way = toSlashes(relative(target.path === undefined ? settings.cwd : dirname(target.path), settings.cwd));
  const text = liveModule(
    { variable, comment: options.comment },
    { ...own, persistent: false },
    `${encodePath(way) || "."}/`,
  );
  return target.path === undefined
    ? { changed: true, module: text }
    : { changed: writeOutput(target.path, text, options.check) };
}
