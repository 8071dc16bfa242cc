import { existsSync, lstatSync, readdirSync, readFileSync, rmdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { brotliCompressSync, gzipSync } from "node:zlib";
import { codeOf, fileError, ZassetsError } from "../../src/errors.js";
import { bufferContent, type Content } from "../../src/fs/content.js";
import { statIfAny } from "../../src/fs/disk-content.js";
import { writeServed } from "../../src/fs/write-served.js";
import { contentTypeOf } from "../../src/http/media-type.js";
import { CACHING } from "../../src/http/resource.js";
import { removeAbandoned } from "../../src/io/atomic-file.js";
import { withFile } from "../../src/io/byte-source.js";
import { STREAM_OVER_BYTES } from "../../src/limits.js";
import { folderOf } from "../../src/paths.js";
import { realPathOf } from "../base/real-path.js";
import type { Destination, Present, Sibling, Upload } from "./destination.js";

const COMPRESSORS = { ".gz": gzipSync, ".br": brotliCompressSync };

/** A folder that nginx, or any static server, serves. */
export class FolderDestination implements Destination {
  readonly #dir: string;
  readonly #tidied = new Set<string>();

  constructor(dir: string) {
    this.#dir = dir;
  }

  async list(folder = ""): Promise<Map<string, Present>> {
    const found = new Map<string, Present>();
    const visit = (prefix: string, above: readonly string[]): void => {
      const real = realPathOf(join(this.#dir, prefix));
      for (const name of above.includes(real) ? [] : readdirSync(real)) {
        const path = join(real, name);
        const stats = statIfAny(path);
        if (stats?.isDirectory()) visit(`${prefix}${name}/`, [...above, real]);
        else if (stats) found.set(prefix + name, { size: stats.size, holds: (content) => fileHolds(path, content) });
      }
    };
    try {
      if (existsSync(join(this.#dir, folder))) visit(folder, []);
    } catch (error) {
      throw fileError("read", this.#dir, error);
    }
    return found;
  }

  checkRoom(keys: readonly string[], present: ReadonlyMap<string, Present>): void {
    const foldersOf = (key: string): string[] =>
      key.includes("/") ? [folderOf(key), ...foldersOf(folderOf(key))] : [];
    const folders = new Set([...present.keys()].flatMap(foldersOf));
    const clash = keys.find((key) => folders.has(key)) ?? keys.flatMap(foldersOf).find((folder) => present.has(folder));
    if (clash === undefined) return;
    const cause =
      "it is a file in one release and a folder in another. Remove it there, and publish again. Nothing was published.";
    throw new ZassetsError("ERR_CONFLICT", `${join(this.#dir, clash)}: ${cause}`);
  }

  async read(key: string): Promise<Upload | undefined> {
    const path = join(this.#dir, key);
    try {
      return {
        key,
        content: bufferContent(readFileSync(path)),
        type: contentTypeOf(key),
        cacheControl: CACHING.revalidate,
      };
    } catch (error) {
      if (codeOf(error) === "ENOENT") return undefined;
      throw fileError("read", path, error);
    }
  }

  /** The file itself comes last, so a run that finds it knows that its siblings are there too. */
  async put({ key, content }: Upload, siblings: readonly Sibling[] = []): Promise<void> {
    const path = join(this.#dir, key);
    if (!this.#tidied.has(folderOf(key))) removeAbandoned(join(this.#dir, folderOf(key)));
    this.#tidied.add(folderOf(key));
    for (const extension of siblings) {
      const encoded = encodedForm(content, extension);
      // A server would prefer an earlier version's sibling to the new file.
      if (encoded) writeServed(path + extension, encoded.chunks());
      else rmSync(path + extension, { force: true });
    }
    writeServed(path, content.chunks());
  }

  async remove(key: string, siblings: readonly Sibling[]): Promise<void> {
    for (const extension of ["", ...siblings]) rmSync(join(this.#dir, key + extension), { force: true });
    removeEmptyFolders(this.#dir, key);
  }

  close(): void {}
}

/** A pack has its compressed forms ready. A page that was filled just now has none. */
function encodedForm(content: Content, extension: Sibling): Content | undefined {
  if (content.checksum !== undefined) return extension === ".gz" ? content.gzip : content.brotli;
  const bytes = content.size <= STREAM_OVER_BYTES ? COMPRESSORS[extension](content.bytes()) : undefined;
  return bytes && bytes.length < content.size ? bufferContent(bytes) : undefined;
}

/** Whether a file on disk has exactly these bytes. */
function fileHolds(path: string, content: Content): boolean {
  return withFile(path, (file) => {
    if (file.size !== content.size) return false;
    let at = 0;
    for (const chunk of content.chunks()) {
      if (!file.read(at, chunk.length).equals(chunk)) return false;
      at += chunk.length;
    }
    return true;
  });
}

/** Removes the folders that a file which is gone has left empty. */
function removeEmptyFolders(dir: string, name: string): void {
  for (let folder = folderOf(name); folder !== ""; folder = folderOf(folder)) {
    if (
      !lstatSync(join(dir, folder), { throwIfNoEntry: false })?.isDirectory() ||
      readdirSync(join(dir, folder)).length > 0
    )
      return;
    rmdirSync(join(dir, folder));
  }
}
