import type { Loader } from "esbuild";
import { extensionOf } from "../../src/paths.js";

/** The esbuild loader for a script. */
export function loaderOf(path: string): Loader {
  const extension = extensionOf(path);
  if (extension === ".tsx" || extension === ".jsx") return extension.slice(1) as Loader;
  return extension.endsWith("ts") ? "ts" : "js";
}

/**
 * Whatever the target: no browser has decorators, and esbuild can only break `import.meta` and `import()`.
 */
export const SUPPORTED = { decorators: false, "import-meta": true, "dynamic-import": true };
