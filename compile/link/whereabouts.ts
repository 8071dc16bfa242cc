import { baseNameOf } from "../../src/paths.js";
import { decodeText } from "../../src/text/encoding.js";
import { positionAt, type Warning } from "../base/diagnostics.js";
import type { Disk } from "../base/disk.js";
import type { BuildFile } from "../base/file.js";
import { addTo, remembered } from "../base/lists.js";
import type { Sources } from "../collect/sources.js";
import { languageOf, scanText } from "../references/scanner.js";

/** A file, as messages call it, and a place in it. */
export type Where = Omit<Warning, "message">;

/** A source's text, and where its references are: by their paths, and by their base names. */
interface Indexed {
  readonly text: string;
  readonly starts: Map<string, number[]>;
}

/** Finds the line in the user's source that a reference in a refined file came from. Each source is scanned once. */
export class Whereabouts {
  readonly #sources: Sources;
  readonly #disk: Disk;
  readonly #indexed = new Map<string, Promise<Indexed>>();

  constructor(sources: Sources, disk: Disk) {
    this.#sources = sources;
    this.#disk = disk;
  }

  /** Every place where `file`'s sources write `path`. */
  async of(file: BuildFile, path: string): Promise<Where[]> {
    const origins = [...new Set(file.madeFrom ?? [file.origin])];
    const indexed = await Promise.all(
      origins.map((origin) => remembered(this.#indexed, origin, () => this.#index(file, origin))),
    );
    const at = (index: number, start: number): Where => ({
      file: this.#sources.display(origins[index] ?? file.origin),
      ...positionAt(indexed[index]?.text ?? "", start),
    });
    const name = baseNameOf(path);
    for (const key of [`path ${path}`, `name ${name}`]) {
      const index = indexed.findIndex(({ starts }) => starts.has(key));
      if (index >= 0) return (indexed[index]?.starts.get(key) ?? []).map((start) => at(index, start));
    }
    const index = indexed.findIndex(({ text }) => text.includes(name));
    return [at(index, indexed[index]?.text.indexOf(name) ?? 0)];
  }

  async #index({ source }: BuildFile, origin: string): Promise<Indexed> {
    const bytes = source?.origin === origin ? source.content.bytes() : this.#disk.read(origin);
    const text = (bytes && decodeText(bytes, origin)) ?? "";
    const language = languageOf(origin.replace(/\.(?:scss|less)$/i, ".css").replace(/\.m?ts$/i, ".js"));
    const starts = new Map<string, number[]>();
    for (const { path, start } of language ? (await scanText(text, language)).references : []) {
      addTo(starts, `path ${path}`, start);
      addTo(starts, `name ${baseNameOf(path)}`, start);
    }
    return { text, starts };
  }
}
