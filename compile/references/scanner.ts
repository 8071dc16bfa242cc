import type { Content } from "../../src/fs/content.js";
import { MIB } from "../../src/limits.js";
import { extensionOf } from "../../src/paths.js";
import { decodeAs, detectEncoding } from "../../src/text/encoding.js";
import { mapLimited } from "../base/concurrency.js";
import { type Disk, fingerprint } from "../base/disk.js";
import type { BuildFile } from "../base/file.js";
import { isPage, isPlainScript } from "../base/file-kinds.js";
import { refuseDeepNesting } from "../base/nesting.js";
import { noteTools } from "../base/version.js";
import type { Cache } from "../cache/cache.js";
import type { HtmlDocument } from "../syntax/html-tree.js";
import { type Scan, whole } from "./reference.js";

/** The languages in which references are found. */
export type Language = "css" | "html" | "svg" | "script" | "web-manifest";

/** A file's text and what it refers to. Offsets count characters of `text`. */
export interface ScannedText {
  readonly text: string;
  /** Undefined where it is unknown, and `text` is the bytes as Latin-1. */
  readonly encoding: string | undefined;
  readonly scan: Scan;
}

/** Nobody writes a larger one by hand, and it would not fit in a string for long. */
const SCAN_UP_TO_BYTES = 128 * MIB;

/** A smaller file is scanned faster than its result is read from the cache. */
const CACHE_OVER_BYTES = 16 * 1024;

const SVG_MAY_REFER = /(?:href|src)\s*=\s*["'](?!#|data:)|url\((?!\s*["']?(?:#|data:))|@import|<(?:\w+:)?script/i;

/** The language of a file, by its name. */
export function languageOf(path: string): Language | undefined {
  const extension = extensionOf(path);
  if (extension === ".svg") return "svg";
  if (extension === ".css") return "css";
  if (extension === ".webmanifest") return "web-manifest";
  return isPage(path) ? "html" : isPlainScript(path) ? "script" : undefined;
}

/** Finds the references in a text. Each parser is loaded when a file first needs it. */
export async function scanText(text: string, language: Language, parsed?: HtmlDocument): Promise<Scan> {
  if (language === "svg" && !SVG_MAY_REFER.test(text)) return { references: [] };
  if (language === "web-manifest") return (await import("./json.js")).scanWebManifest(whole(text));
  if (language === "css") return (await import("./css.js")).scanCss(whole(text));
  if (language === "script") return (await import("./script.js")).scanScript(whole(text));
  return (await import("./markup.js")).scanMarkup(text, language === "svg", parsed);
}

/** Scans each file of a build once. */
export class Scanner {
  readonly #cache: Cache;
  readonly #disk: Disk;
  readonly #scanned = new WeakMap<Content, ScannedText>();
  readonly scanPage: (text: string) => Promise<Scan>;

  constructor(cache: Cache, disk: Disk, scanPage = (text: string): Promise<Scan> => scanText(text, "html")) {
    this.#cache = cache;
    this.#disk = disk;
    this.scanPage = scanPage;
  }

  /** Scans the pages among some files all at once, so that threads can share them out. */
  async scanAhead(files: readonly BuildFile[]): Promise<void> {
    await mapLimited(
      files.filter(({ path }) => isPage(path)),
      256,
      (page) => this.scan(page),
    );
  }

  /** Undefined for a file that cannot refer to others. */
  async scan(
    file: Pick<BuildFile, "path" | "content">,
    language = languageOf(file.path),
  ): Promise<ScannedText | undefined> {
    if (!language || file.content.size > SCAN_UP_TO_BYTES) return undefined;
    const known = this.#scanned.get(file.content);
    if (known) return known;
    const bytes = file.content.bytes();
    const detected = detectEncoding(bytes, file.path);
    const decoded = detected === undefined ? undefined : decodeAs(bytes, detected);
    const text = decoded ?? bytes.toString("latin1");
    if (language === "web-manifest") refuseDeepNesting(text, file.path);
    const find = (): Promise<Scan> => (language === "html" ? this.scanPage(text) : scanText(text, language));
    const scan =
      bytes.length <= CACHE_OVER_BYTES
        ? await find()
        : await this.#cache.remember(
            () => ["scan", language, fingerprint(text)],
            this.#disk,
            (disk) => {
              noteTools(disk, ["parse5", "es-module-lexer", "oxc-parser", "@csstools/css-tokenizer"]);
              return find();
            },
          );
    const scanned = { text, encoding: decoded === undefined ? undefined : detected, scan };
    this.#scanned.set(file.content, scanned);
    return scanned;
  }
}
