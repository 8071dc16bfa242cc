import type { FileSystem } from "../src/fs/file-system.js";
import type { Inputs } from "./collect/collect.js";
import { openBuild } from "./job/open-build.js";
import { checkOptions } from "./options/check.js";
import { COMPILER_OPTIONS, type CompilerOptions } from "./options/compiler-options.js";
import { type Settings, settingsOf } from "./options/settings.js";

/**
 * Compiles inputs to a pack that is not written anywhere.
 *
 * @example const site = await new Compiler({ refine: true }).compile(["web"]);
 */
export class Compiler {
  readonly #options: CompilerOptions;
  readonly #settings: Settings;

  constructor(options: CompilerOptions = {}) {
    checkOptions(options, COMPILER_OPTIONS);
    this.#options = options;
    this.#settings = settingsOf(options);
  }

  /** Takes files and folders on disk, or any file system. The result does not follow later changes to them. */
  async compile(inputs: Inputs): Promise<FileSystem> {
    const opened = openBuild(inputs, this.#settings, [], this.#options);
    const [{ runStages }, { emitStore }] = await Promise.all([import("./stages.js"), import("./emit/store.js")]);
    return runStages(opened, emitStore);
  }
}
