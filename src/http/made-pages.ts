import { brotliCompressSync, constants, gzipSync } from "node:zlib";
import { bufferContent, type Content } from "../fs/content.js";
import { relocate } from "../html/relocate.js";
import { encodePath, folderOf, isPage } from "../paths.js";

/** A visitor chooses the URL, and with it the variant. */
const MOST_VARIANTS = 16;

/** What has been made of pages, for as long as those are kept. */
export class Variants<T> {
  readonly #made = new WeakMap<Content, Map<string, T>>();

  get(page: Content, key: string, make: () => T): T {
    const known = this.#made.get(page) ?? new Map<string, T>();
    this.#made.set(page, known);
    if (!known.has(key) && known.size >= MOST_VARIANTS) known.delete(known.keys().next().value as string);
    if (!known.has(key)) known.set(key, make());
    return known.get(key) as T;
  }
}

/** A page that is made while serving, with its compressed forms. */
export function compressedPage(bytes: Buffer): Content {
  if (bytes.length < 256) return bufferContent(bytes);
  const brotli = brotliCompressSync(bytes, { params: { [constants.BROTLI_PARAM_QUALITY]: 6 } });
  return { ...bufferContent(bytes), gzip: bufferContent(gzipSync(bytes)), brotli: bufferContent(brotli) };
}

const relocated = new Variants<Content>();

/** The page at `path`, with relative URLs that work where it answers for the URL path `asked`. */
export function pageFor(page: Content, path: string, asked: string): Content {
  const from = asked.replace(/^\//, "").split("/").slice(0, -1);
  if (!isPage(path) || (from.length === 0 ? folderOf(path) === "" : from.join("/") === folderOf(path))) return page;
  // A relative way stays right under any mount, and behind any proxy.
  const way = "../".repeat(from.length) + (folderOf(path) && `${encodePath(folderOf(path))}/`);
  return relocated.get(page, way, () => {
    const text = page.bytes().toString("latin1");
    const moved = relocate(text, way);
    return moved === text ? page : compressedPage(Buffer.from(moved, "latin1"));
  });
}
