import { type Present, SIBLINGS, type Sibling, type Upload } from "./destination.js";
import { type Ledger, ownedBy } from "./ledger.js";

/** Tells which files at a destination are someone else's, as things stand before a run. */
export class Ownership {
  readonly #owned: Set<string>;
  readonly #borrowed: Set<string>;
  readonly #claimed: Set<string>;
  readonly #present: ReadonlyMap<string, Present>;
  readonly #skipped: ReadonlySet<string>;

  /** `skipped` are the files of this run that are there already. */
  constructor(
    ledgers: Iterable<Ledger>,
    files: readonly Upload[],
    present: ReadonlyMap<string, Present>,
    skipped: ReadonlySet<string>,
  ) {
    const releases = [...ledgers].flatMap((ledger) => ledger.releases);
    this.#owned = ownedBy(releases);
    this.#borrowed = new Set(releases.flatMap(({ borrowed }) => borrowed));
    this.#claimed = new Set([...releases.flatMap(({ keys }) => keys), ...files.map(({ key }) => key)]);
    this.#present = present;
    this.#skipped = skipped;
  }

  /** Whether a file of this run, or a sibling of one, was put there by someone else. */
  isBorrowed(key: string): boolean {
    if (this.#claimed.has(key)) return this.#skipped.has(key) && !this.#owned.has(key);
    // A dump.sql.gz with no dump.sql beside it is a file in its own right.
    const main = key.slice(0, key.lastIndexOf("."));
    return this.#present.has(key) && (this.#borrowed.has(key) || !(this.#present.has(main) || this.#owned.has(main)));
  }

  /** Whether uploading a file takes the place of other bytes that no run of ours put there. */
  replacesOthers(key: string): boolean {
    return this.#present.has(key) && !this.#skipped.has(key) && !this.#owned.has(key);
  }

  /** The compressed forms beside a file that may be written or removed with it. */
  siblingsOf(key: string): Sibling[] {
    if (SIBLINGS.some((ending) => key.endsWith(ending))) return [];
    return SIBLINGS.filter((ending) => !this.#claimed.has(key + ending) && !this.isBorrowed(key + ending));
  }
}
