import { ZassetsError } from "../../src/errors.js";
import { isFileSystem } from "../../src/fs/file-system.js";
import { didYouMean } from "../../src/text/nearest.js";
import type { Disk } from "../base/disk.js";
import type { Inputs } from "../collect/collect.js";
import type { ModuleTemplate } from "../emit/template.js";
import type { GenerateOptions } from "./generate-options.js";

async function exportOf(specifier: string, name: string, cwd: string, disk: Disk): Promise<unknown> {
  const exports = await (await import("./load-module.js")).loadModule(specifier, cwd, disk);
  if (name in exports) return exports[name];
  throw new ZassetsError(
    "ERR_BUILD",
    `${specifier}: the module has no export "${name}".${didYouMean(name, Object.keys(exports))}`,
  );
}

/** A pack's inputs: those that are named, or the file system that `--source` names. */
export async function inputsOf(
  { inputs = [], source }: Pick<GenerateOptions, "inputs" | "source">,
  cwd: string,
  disk: Disk,
): Promise<Inputs> {
  if (source === undefined) return inputs;
  const [, specifier = source, name = "default"] = /^(.+)#([^#/]+)$/.exec(source) ?? [];
  const files = await exportOf(specifier, name, cwd, disk);
  if (isFileSystem(files)) return files;
  throw new ZassetsError(
    "ERR_BUILD",
    `${specifier}: the export "${name}" is not a FileSystem. Export an object with list() and open(path).`,
  );
}

/** The function that `--template` names. */
export async function templateOf(
  { template }: GenerateOptions,
  cwd: string,
  disk: Disk,
): Promise<ModuleTemplate | undefined> {
  const render = typeof template === "string" ? await exportOf(template, "default", cwd, disk) : template;
  if (render === undefined || typeof render === "function") return render as ModuleTemplate | undefined;
  throw new ZassetsError(
    "ERR_BUILD",
    `${template}: a template has to be a function that returns the module's text. Export one as the default.`,
  );
}
