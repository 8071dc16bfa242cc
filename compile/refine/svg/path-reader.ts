const [SPACE, PLUS, COMMA, MINUS, DOT, ZERO] = [0x20, 0x2b, 0x2c, 0x2d, 0x2e, 0x30];

/**
 * Reads SVG path data, a token at a time. It checks what svgo and svgpath write, so it shares no code with them,
 * and it allocates nothing: svgpath's parser took a third of the time of minifying an icon.
 */
export class PathReader {
  readonly #data: string;
  #at = 0;

  constructor(data: string) {
    this.#data = data;
  }

  /** Whether only white space is left. */
  isDone(): boolean {
    this.#skipSpace();
    return this.#at >= this.#data.length;
  }

  /** The command that comes next, if one does. */
  letter(): string | undefined {
    this.#skipSpace();
    return this.#data.charAt(this.#at) >= "A" ? this.#data.charAt(this.#at++) : undefined;
  }

  /** An arc's flag, which is one digit and needs nothing after it. NaN if there is none. */
  flag(): number {
    this.#skipSeparator();
    const digit = this.#digitAt(this.#at++);
    return digit <= 1 ? digit : Number.NaN;
  }

  /** NaN if there is none. */
  number(): number {
    this.#skipSeparator();
    const sign = this.#sign();
    const start = this.#at;
    let digits = this.#digitsAfter(0);
    let [count, decimals] = [this.#at - start, 0];
    if (this.#take(DOT)) {
      const point = this.#at;
      digits = this.#digitsAfter(digits);
      decimals = this.#at - point;
      count += decimals;
    }
    if (count === 0) return Number.NaN;
    return (sign * digits) / 10 ** (decimals - this.#exponent());
  }

  #exponent(): number {
    const next = this.#data.charAt(this.#at);
    if (next !== "e" && next !== "E") return 0;
    this.#at++;
    const sign = this.#sign();
    return Number.isNaN(this.#digitAt(this.#at)) ? Number.NaN : sign * this.#digitsAfter(0);
  }

  #sign(): number {
    if (this.#take(MINUS)) return -1;
    this.#take(PLUS);
    return 1;
  }

  /** `value`, with the digits that come next written after it. */
  #digitsAfter(value: number): number {
    let result = value;
    for (let digit = this.#digitAt(this.#at); digit >= 0; digit = this.#digitAt(++this.#at))
      result = result * 10 + digit;
    return result;
  }

  #digitAt(at: number): number {
    const digit = at < this.#data.length ? this.#data.charCodeAt(at) - ZERO : -1;
    return digit >= 0 && digit <= 9 ? digit : Number.NaN;
  }

  #skipSeparator(): void {
    this.#skipSpace();
    if (this.#take(COMMA)) this.#skipSpace();
  }

  #skipSpace(): void {
    while (this.#at < this.#data.length && this.#data.charCodeAt(this.#at) <= SPACE) this.#at++;
  }

  #take(code: number): boolean {
    const isNext = this.#at < this.#data.length && this.#data.charCodeAt(this.#at) === code;
    if (isNext) this.#at++;
    return isNext;
  }
}
