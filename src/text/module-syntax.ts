import type { Content } from "../fs/content.js";
import { extensionOf } from "../paths.js";

const MODULE_SYNTAX =
  /(?:^|[;}])\s*(?:import\s*(?:["'{*]|[\w$]+\s*(?:,|from\b))|export\s*(?:[{*]|(?:default|const|let|var|class|function|async)\b))/m;

/** Whether a script looks like an ES module, where nothing has parsed it. */
export function hasModuleSyntax(path: string, content: Content): boolean {
  return extensionOf(path) === ".mjs" || MODULE_SYNTAX.test(content.bytes().toString());
}
