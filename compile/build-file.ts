import type { Content } from "../src/fs/content.js";
import { extensionOf } from "../src/paths.js";

/** A file on its way through the stages. */
export interface BuildFile {
  /** Its path in the pack. */
  readonly path: string;
  readonly content: Content;
  readonly executable: boolean;
  readonly mtime: Date | undefined;
  /** Where its source is on disk. References in it are looked for from there too. */
  readonly origin: string;
  /** The input that it was made from; undefined for an input as it was collected. */
  readonly source?: BuildFile;
  /** Every file whose text went into it, for finding the line that a warning is about. */
  readonly madeFrom?: readonly string[];
  /** Whether it is an ES module, where bundling has settled that. */
  readonly isModule?: boolean;
  /** The path of the stylesheet made of the CSS that it imports. */
  readonly styles?: string;
}

const SCRIPT_EXTENSIONS = new Set([".js", ".mjs", ".cjs", ".jsx", ".ts", ".mts", ".cts", ".tsx"]);

/** Whether a path is that of a script, in any of its languages. Type declarations are not scripts. */
export function isScript(path: string): boolean {
  return SCRIPT_EXTENSIONS.has(extensionOf(path)) && !/\.d\.[cm]?ts$/i.test(path);
}

/** Whether a browser can run a script as it is written. */
export function isPlainScript(path: string): boolean {
  return /\.[cm]?js$/i.test(path);
}

/** Whether a path is that of an HTML page. */
export function isPage(path: string): boolean {
  return /\.html?$/i.test(path);
}

/** Whether a path is that of a Sass source. */
export function isSass(path: string): boolean {
  return /\.s[ac]ss$/i.test(path);
}

/** Whether a name says that the file is minified already. */
export function isMinified(path: string): boolean {
  return /\.min\.[^/]+$/i.test(path);
}

/** `.ts` is also the extension of Qt's translations, and of video segments, whose 188-byte packets each begin with "G". */
export function isOtherFormat({ path, content }: BuildFile): boolean {
  if (!/\.m?ts$/i.test(path)) return false;
  const [head = Buffer.alloc(0)] = content.chunks();
  const isVideo =
    content.size % 188 === 0 && head[0] === 0x47 && head.subarray(0, 188).includes(0) && (head[188] ?? 0x47) === 0x47;
  return isVideo || /^\s*<(?:\?xml|!DOCTYPE)/.test(head.toString("utf8", 0, 64));
}
