import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { codeOf, ZassetsError } from "../../src/errors.js";
import { statIfAny } from "../../src/fs/disk-content.js";
import { base64Source, withFile } from "../../src/io/byte-source.js";
import { Archive } from "../../src/pack/archive.js";
import { findTrailer, readTrailer } from "../../src/pack/trailer.js";
import { Store } from "../../src/store.js";
import { decodeText } from "../../src/text/encoding.js";

const MODULE_NAME = /\.[cm]?[jt]s$/i;

/** A string that begins with the base64 of a zip's first signature. */
const FIRST_CHUNK = /["'`]UEsDB/g;
const NEXT_CHUNK = /\s*[,+]\s*["'`]/y;
const ZIP_BESIDE =
  /^(?! \*).*\.fromArchive\(\s*(?:import\.meta\.url\s*\?\s*)?(new URL\(\s*|__dirname\s*\+\s*)(?:"((?:[^"\\]|\\.)+)"|'([^']+)')/m;

/** Opens a zip, a stuffed executable, or a generated module. A module is read as text, and never run. */
export function openPack(path: string): Store {
  if (statIfAny(path)?.isDirectory())
    throw noPack(path, "it is a folder, not a pack. Build one first, as in: zassets web --refine -o site.zip");
  if (MODULE_NAME.test(path) && !readTrailer(path)) {
    const store = packOfModule(path);
    if (store) return store;
    throw noPack(
      path,
      "the module holds no pack. A live module, made with --debug, has none: build it without that flag",
    );
  }
  try {
    return Store.fromArchive(path);
  } catch (error) {
    if (codeOf(error) !== "ERR_CORRUPT" || /\.zip$/i.test(path) || !(error as Error).message.includes("not a zip"))
      throw error;
    throw noPack(
      path,
      "the file has no pack: it is not a zip, a generated module or a stuffed executable. Name one of those",
    );
  }
}

/** Whether a command's argument is meant as a pack, not as a file to compile. */
export function isPack(path: string): boolean {
  if (!statIfAny(path)?.isFile()) return false;
  if (/\.zip$/i.test(path) || withFile(path, findTrailer)) return true;
  return MODULE_NAME.test(path) && packOfModule(path) !== undefined;
}

function packOfModule(path: string): Store | undefined {
  const text = decodeText(readFileSync(path), path) ?? "";
  for (const { index } of text.matchAll(FIRST_CHUNK)) {
    const line = text.slice(text.lastIndexOf("\n", index) + 1, index);
    if (!/^\s*(?:\*|\/\/)/.test(line))
      return Store.fromOpenArchive(new Archive(base64Source(chunksAt(text, index), path)));
  }
  const [, how, doubleQuoted, singleQuoted] = ZIP_BESIDE.exec(text) ?? [];
  const name: string | undefined = doubleQuoted === undefined ? singleQuoted : JSON.parse(`"${doubleQuoted}"`);
  return name === undefined
    ? undefined
    : Store.fromArchive(join(dirname(path), how?.startsWith("new") ? decodeURIComponent(name) : name));
}

/** The strings of a list, whichever way a template or a formatter has laid it out. */
function chunksAt(text: string, firstQuote: number): string[] {
  const chunks: string[] = [];
  for (let open = firstQuote; ; open = NEXT_CHUNK.lastIndex - 1) {
    const close = text.indexOf(text[open] as string, open + 1);
    chunks.push(text.slice(open + 1, close < 0 ? undefined : close));
    NEXT_CHUNK.lastIndex = close + 1;
    if (close < 0 || !NEXT_CHUNK.test(text)) return chunks;
  }
}

function noPack(path: string, cause: string): ZassetsError {
  return new ZassetsError("ERR_NO_PACK", `${path}: ${cause}.`);
}
