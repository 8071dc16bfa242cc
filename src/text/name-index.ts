import { firstIndex } from "./search.js";

/** How many names on each side of a place in the order are compared. */
const REACH = 12;

/** Above this, sorting by endings would cost a server more than the hint is worth. */
const MOST_BY_ENDING = 10_000;

/**
 * Finds the name most like a missing one, in a time that does not grow with their number. A slip leaves a name's
 * beginning or its end intact, so only the neighbours in those two orders are compared.
 */
export class NameIndex {
  readonly #names: readonly string[];
  #reversed: readonly string[] | undefined;

  /** `names` are sorted. */
  constructor(names: readonly string[]) {
    this.#names = names;
  }

  /** The names that are worth comparing with `wanted`. */
  around(wanted: string): readonly string[] {
    if (this.#names.length <= 8 * REACH) return this.#names;
    const byBeginning = [wanted, wanted.toLowerCase()].flatMap((name) => neighbours(this.#names, name));
    if (this.#names.length > MOST_BY_ENDING) return [...new Set(byBeginning)];
    this.#reversed ??= this.#names.map(reverse).sort();
    const byEnding = neighbours(this.#reversed, reverse(wanted)).map(reverse);
    return [...new Set([...byBeginning, ...byEnding])].sort();
  }
}

function reverse(name: string): string {
  return name.split("").reverse().join("");
}

function neighbours(sorted: readonly string[], name: string): string[] {
  const at = firstIndex(sorted.length, (index) => (sorted[index] as string) >= name);
  return sorted.slice(Math.max(at - REACH, 0), at + REACH);
}
