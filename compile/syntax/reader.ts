import { isUtf8 } from "node:buffer";
import { createAsset } from "../../src/fs/asset.js";
import type { Content } from "../../src/fs/content.js";
import { decodeText, detectEncoding, normalizeNewlines } from "../../src/text/encoding.js";
import { type Disk, fingerprint } from "../base/disk.js";
import { loaderOf } from "../base/esbuild-options.js";
import type { ScriptRecord } from "../base/facts.js";
import { remembered } from "../base/lists.js";
import { noteTools } from "../base/version.js";
import type { Cache, CacheKey } from "../cache/cache.js";
import { InputContent } from "../collect/input-content.js";
import { mayExportNamespaces, namespacesExportedBy } from "./namespaces.js";
import { readScript, type readWhole } from "./read-script.js";

/** A script's record, and what its bytes are like. */
export interface Examined {
  readonly record: ScriptRecord;
  /** They are UTF-8 with Unix line ends. */
  readonly isTidy: boolean;
  /** Their encoding is known. */
  readonly isReadable: boolean;
}

interface ScriptFile {
  readonly path: string;
  readonly content: Content;
}

/** Gives every stage of a build the records of its scripts. Each text is read once, and its record is cached by its hash. */
export class Reader {
  readonly #cache: Cache;
  readonly #disk: Disk;
  readonly #byText = new Map<string, Promise<ScriptRecord>>();
  readonly #byContent = new WeakMap<Content, Promise<Examined>>();
  readonly #whole: typeof readWhole;
  #tools: string | undefined;

  constructor(cache: Cache, disk: Disk, whole: typeof readWhole) {
    this.#whole = whole;
    this.#cache = cache;
    this.#disk = disk;
  }

  /** The record of a file. */
  async read(file: ScriptFile): Promise<ScriptRecord> {
    return (await this.examine(file)).record;
  }

  /** The same with what its bytes are like. An input that has kept its signature is not read again. */
  examine(file: ScriptFile): Promise<Examined> {
    const { path, content } = file;
    return remembered(this.#byContent, content, async () => {
      if (!(content instanceof InputContent && content.isSettled)) return this.#examine(file);
      const version = `${content.signature} ${this.#toolsKey()}`;
      const held = this.#disk.lasting?.keep<{ examined?: Examined }>(`script ${path}`, version, () => ({})) ?? {};
      const key = (): CacheKey => ["script by signature", path, version];
      held.examined ??= await this.#cache.remember(key, this.#disk, () => this.#examine(file));
      return held.examined;
    });
  }

  /** The record of some code, in the language that `name` says. */
  readText(code: string, name: string): Promise<ScriptRecord> {
    const key = `${loaderOf(name)} ${fingerprint(code)}`;
    return remembered(this.#byText, key, () =>
      this.#cache.remember(
        () => ["script", key, this.#toolsKey()],
        this.#disk,
        () => readScript(code, name, this.#whole),
      ),
    );
  }

  /** The exports of a module that are whole other modules, and their specifiers. */
  async namespacesIn(code: string): Promise<Map<string, string>> {
    if (!mayExportNamespaces(code)) return new Map();
    const key = (): CacheKey => ["namespaces", fingerprint(code), this.#toolsKey()];
    return this.#cache.remember(key, this.#disk, () => namespacesExportedBy(code));
  }

  async #examine({ path, content }: ScriptFile): Promise<Examined> {
    // One that is too large fails, with its name.
    const bytes = createAsset(path, { content, mode: 0 }).bytes();
    const text = decodeText(bytes, path);
    const isTidy = isUtf8(bytes) && !bytes.includes(0) && !bytes.includes(13);
    const record = await this.readText(normalizeNewlines(text ?? bytes.toString("latin1")), path);
    return { record, isTidy, isReadable: isTidy || detectEncoding(bytes, path) !== undefined };
  }

  #toolsKey(): string {
    this.#tools ??= noteTools(this.#disk, ["oxc-parser", "es-module-lexer"]);
    return this.#tools;
  }
}
