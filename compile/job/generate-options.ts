import type { Inputs } from "../collect/collect.js";
import type { ModuleTemplate } from "../emit/template.js";
import type { Many, OptionKind } from "../options/check.js";
import { COMPILER_OPTIONS, type CompilerOptions } from "../options/compiler-options.js";

/** How one pack is built and written. Each option is the flag of the same name. */
export interface GenerateOptions extends CompilerOptions {
  /** Files and folders, or any file system. */
  inputs?: Inputs;
  source?: string;
  output?: string;
  embed?: boolean;
  var?: string;
  package?: string;
  comment?: Many<string>;
  tag?: Many<string>;
  data?: boolean;
  standalone?: boolean;
  /** A module's path, or the function itself. */
  template?: string | ModuleTemplate;
  digest?: string;
  check?: boolean;
  report?: string;
  /** These three are for the command, in a config. The API prints nothing. */
  log?: boolean;
  json?: boolean;
  quiet?: boolean;
}

/** Every option of a pack, and its kind. */
export const GENERATE_OPTIONS: Record<keyof GenerateOptions, OptionKind> = {
  ...COMPILER_OPTIONS,
  inputs: "other",
  source: "string",
  output: "string",
  embed: "boolean",
  var: "string",
  package: "string",
  comment: "strings",
  tag: "strings",
  data: "boolean",
  standalone: "boolean",
  template: "other",
  digest: "string",
  check: "boolean",
  report: "string",
  log: "boolean",
  json: "boolean",
  quiet: "boolean",
};
