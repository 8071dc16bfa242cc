import { extensionOf, withExtension } from "../../src/paths.js";
import type { BuildFile } from "./file.js";

export { isPage } from "../../src/paths.js";

const SCRIPT_EXTENSIONS = new Set([".js", ".mjs", ".cjs", ".jsx", ".ts", ".mts", ".cts", ".tsx"]);

/** Whether a path is that of a script, in any of its languages. Type declarations are not scripts. */
export function isScript(path: string): boolean {
  return SCRIPT_EXTENSIONS.has(extensionOf(path)) && !/\.d\.[cm]?ts$/i.test(path);
}

/** Whether a browser can run a script as it is written. */
export function isPlainScript(path: string): boolean {
  return /\.[cm]?js$/i.test(path);
}

/** Whether a path is that of a Sass source. */
export function isSass(path: string): boolean {
  return /\.s[ac]ss$/i.test(path);
}

/** Whether a name says that the file is minified already. */
export function isMinified(path: string): boolean {
  return /\.min\.[^/]+$/i.test(path);
}

/** `.tsx` is also the extension of Tiled's XML, and `.ts` that of Qt's translations and of video segments, whose 188-byte packets each begin with "G". */
export function isOtherFormat({ path, content }: BuildFile): boolean {
  if (!/\.(?:m?ts|tsx)$/i.test(path)) return false;
  const [head = Buffer.alloc(0)] = content.chunks();
  const isVideo =
    content.size % 188 === 0 && head[0] === 0x47 && head.subarray(0, 188).includes(0) && (head[188] ?? 0x47) === 0x47;
  return isVideo || /^\s*<(?:\?xml|!DOCTYPE|tileset\b)/.test(head.toString("utf8", 0, 64));
}

/** The path of a script once it is JavaScript. */
export function compiledPath(path: string): string {
  return isPlainScript(path) ? path : withExtension(path, extensionOf(path) === ".cts" ? ".cjs" : ".js");
}

/** Whether no browser can use a file as it is written. */
export function needsCompiling(path: string): boolean {
  return isSass(path) || isLess(path) || (isScript(path) && !isPlainScript(path));
}

/** Whether a sheet's name says that it is only a part of others. */
export function isPartial(path: string): boolean {
  return /(?:^|\/)_[^/]*\.(?:s[ac]ss|less)$/i.test(path);
}

/** Whether a path is that of a Less source. */
export function isLess(path: string): boolean {
  return extensionOf(path) === ".less";
}

/** Whether the path of a compiled sheet is that of a CSS module. */
export function isCssModule(path: string): boolean {
  return /\.module\.css$/i.test(path);
}
