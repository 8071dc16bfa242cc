import { ZassetsError } from "./errors.js";

const UNTIDY = /(?:^|\/)\.{0,2}(?:\/|$)/;

/** A pack path without leading, doubled or trailing slashes and `.` or inner `..` segments. */
export function normalizePath(path: string): string {
  if (typeof path !== "string")
    throw new ZassetsError("ERR_USAGE", `A path has to be a string, not ${path === null ? "null" : typeof path}.`);
  if (!UNTIDY.test(path)) return path;
  const kept: string[] = [];
  for (const segment of path.split("/")) {
    if (segment === ".." && kept.length > 0 && kept.at(-1) !== "..") kept.pop();
    else if (segment !== "" && segment !== ".") kept.push(segment);
  }
  return kept.join("/");
}

/** Joins and normalizes pack paths. */
export function joinPath(...parts: string[]): string {
  return normalizePath(parts.join("/"));
}

/** Whether a normalized path leaves the root. */
export function escapesRoot(path: string): boolean {
  return path === ".." || path.startsWith("../");
}

/** The folder of a pack path; the root is "". */
export function folderOf(path: string): string {
  return path.slice(0, Math.max(path.lastIndexOf("/"), 0));
}

/** The last segment of a pack path. */
export function baseNameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** What the paths inside `folder` begin with. */
export function folderPrefix(folder: string): string {
  const path = normalizePath(folder);
  return path === "" ? "" : `${path}/`;
}

/** The extension, with its dot and in lower case, or "". */
export function extensionOf(path: string): string {
  const dot = path.lastIndexOf(".");
  return dot > path.lastIndexOf("/") + 1 ? path.slice(dot).toLowerCase() : "";
}

/** Whether a path is that of an HTML page. */
export function isPage(path: string): boolean {
  return /\.html?$/i.test(path);
}

/** The path with another extension. */
export function withExtension(path: string, extension: string): string {
  return path.slice(0, path.length - extensionOf(path).length) + extension;
}

/** The way from the folder of the file `from` to `to`. */
export function relativePath(from: string, to: string): string {
  const start = from.split("/").slice(0, -1);
  const end = to.split("/");
  let shared = 0;
  while (shared < start.length && shared < end.length - 1 && start[shared] === end[shared]) shared++;
  return "../".repeat(start.length - shared) + end.slice(shared).join("/");
}

/** Percent-encodes a path so that it needs no further escaping in HTML, CSS, JavaScript or JSON. S3 reads a bare `+` as a space. */
export function encodePath(path: string): string {
  return path.replace(/[^\w./@~-]/gu, percentEncode);
}

/** The UTF-8 bytes of `text` as `%XX`. */
export function percentEncode(text: string): string {
  return Buffer.from(text).toString("hex").toUpperCase().replace(/../g, "%$&");
}

/** Looks a path up as it is, then composed and decomposed: macOS and URLs spell `é` differently. */
export function findAnySpelling<T>(path: string, find: (path: string) => T | undefined): T | undefined {
  const found = find(path);
  if (found !== undefined || !/[\u0080-\uffff]/.test(path)) return found;
  return find(path.normalize("NFC")) ?? find(path.normalize("NFD"));
}

/** The extensions that a source may have, for each that a reference may ask for. */
export const SOURCE_EXTENSIONS: Record<string, readonly string[]> = {
  ".js": [".ts", ".tsx", ".jsx", ".mts"],
  ".cjs": [".cts"],
  ".css": [".scss", ".sass"],
};

/** Windows reads these as another file: a second separator, a drive or stream, a dropped ending, or a device. */
const UNSAFE_ON_WINDOWS =
  /[\\:]|[. ](?:\/|$)|(?:^|\/)(?:con|prn|aux|nul|conin\$|conout\$|(?:com|lpt)[\d¹²³]) *(?:[./]|$)/i;

/** Whether a pack path, put after a folder on this system's disk, names a file of that very name inside the folder. */
export function isSafePath(path: string): boolean {
  if (path === "" || path.includes("\0") || path !== normalizePath(path) || escapesRoot(path)) return false;
  return process.platform !== "win32" || !UNSAFE_ON_WINDOWS.test(path);
}

/** The folders on the way to a pack path, innermost first. */
export function* foldersAbove(path: string): Generator<string> {
  for (let folder = folderOf(path); folder !== ""; folder = folderOf(folder)) yield folder;
}

/** Decodes a URL's path. A stray `%` stays, as servers that are handed `100%.png` take it. */
export function percentDecode(path: string): string {
  return path.replace(/(?:%[0-9a-f]{2})+/gi, (run) => Buffer.from(run.replaceAll("%", ""), "hex").toString());
}
