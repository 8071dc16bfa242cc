import { addTo, remembered } from "../../base/lists.js";
import type { Product } from "../request.js";

/** Which sheets go into which file. A file is a list of real paths, and is known by its index in `files`. */
export class StylePlan {
  readonly files: string[][] = [];
  /** The file with all the CSS that an entry imports. */
  readonly ofEntry = new Map<string, number>();
  /** For an entry, and each page that has some of its CSS from an earlier entry, the file with the rest, if there is any. */
  readonly onPages = new Map<string, [page: string, file: number | undefined][]>();
  /** The files to load before an output that `import()` loads. */
  readonly ofLazy = new Map<string, number[]>();
  /** For an entry's file, the lazy files whose sheets it holds too. They are not loaded where it is. */
  readonly covers = new Map<number, number[]>();
  readonly #lazyFileOf = new Map<string, number>();

  /** `entries` and `lazy` have the sheets of outputs, in order; `pages` has the outputs that pages load, in order. */
  constructor(
    entries: ReadonlyMap<string, string[]>,
    lazy: ReadonlyMap<string, string[]>,
    pages: readonly (readonly [string, string[]])[],
  ) {
    this.#planLazy(lazy, entries);
    for (const [entry, sheets] of entries) if (sheets.length > 0) this.ofEntry.set(entry, this.#addStatic(sheets));
    this.#planPages(pages, entries);
  }

  /** Sheets share a file only where they always come together, so that each is applied once and in its turn. */
  #planLazy(lazy: ReadonlyMap<string, string[]>, entries: ReadonlyMap<string, string[]>): void {
    const users = new Map<string, number[]>();
    for (const [index, sheets] of [...lazy.values(), ...entries.values()].entries())
      for (const sheet of sheets) addTo(users, sheet, index);
    const predecessors = new Map<string, Set<string | undefined>>();
    for (const sheets of lazy.values()) {
      for (const [index, sheet] of sheets.entries())
        remembered(predecessors, sheet, () => new Set()).add(sheets[index - 1]);
    }
    const joins = (sheet: string, previous: string | undefined): previous is string =>
      previous !== undefined &&
      predecessors.get(sheet)?.size === 1 &&
      String(users.get(sheet)) === String(users.get(previous));

    for (const [output, sheets] of lazy) {
      for (const [index, sheet] of sheets.entries()) {
        if (this.#lazyFileOf.has(sheet)) continue;
        const previous = sheets[index - 1];
        const file = joins(sheet, previous) ? (this.#lazyFileOf.get(previous) as number) : this.files.push([]) - 1;
        this.files[file]?.push(sheet);
        this.#lazyFileOf.set(sheet, file);
      }
      this.ofLazy.set(output, this.#lazyFilesOf(sheets));
    }
  }

  #planPages(pages: readonly (readonly [string, string[]])[], entries: ReadonlyMap<string, string[]>): void {
    const rests = new Map<string, number>();
    for (const [page, outputs] of pages) {
      const applied = new Set<string>();
      for (const output of outputs) {
        const sheets = entries.get(output) ?? [];
        const rest = sheets.filter((sheet) => !applied.has(sheet));
        for (const sheet of rest) applied.add(sheet);
        if (rest.length === sheets.length) continue;
        const file = rest.length > 0 ? remembered(rests, rest.join("\0"), () => this.#addStatic(rest)) : undefined;
        addTo(this.onPages, output, [page, file]);
      }
    }
  }

  #addStatic(sheets: string[]): number {
    this.covers.set(this.files.length, this.#lazyFilesOf(sheets));
    return this.files.push(sheets) - 1;
  }

  #lazyFilesOf(sheets: readonly string[]): number[] {
    return [...new Set(sheets.flatMap((sheet) => this.#lazyFileOf.get(sheet) ?? []))];
  }
}

/** A bundle's stylesheets, and which output needs which. */
export interface Styles {
  readonly plan: StylePlan;
  /** In the order of the plan's files. */
  readonly products: Product[];
  /** For a lazy file that an entry's file may have applied already, the custom property that says so. */
  readonly marks: ReadonlyMap<number, string>;
}
