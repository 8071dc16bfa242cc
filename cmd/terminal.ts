import { fstatSync, writeSync } from "node:fs";
import { codeOf, fileError, messageOf } from "../src/errors.js";

const [STDOUT, STDERR] = [1, 2];

/** Whether a standard stream is a terminal. `node:tty` loads all of networking, so it is asked last. */
export function isTerminal(fd: number): boolean {
  return fstatSync(fd).isCharacterDevice() && process.getBuiltinModule("node:tty").isatty(fd);
}

/** A file's name may hold anything, and must not be able to move the cursor or begin a line. */
export function printable(text: string): string {
  return text.replace(/(?!\t)[\p{Cc}\u2028\u2029]/gu, (character) => {
    const hex = character.charCodeAt(0).toString(16);
    if (character === "\n") return "\\n";
    return hex.length > 2 ? `\\u${hex}` : `\\x${hex.padStart(2, "0")}`;
  });
}

/** Writes all of `data`, waiting for a slow reader. False once the reader has gone. */
function writeAll(fd: number, data: Uint8Array | string): boolean {
  const bytes = typeof data === "string" ? Buffer.from(data) : data;
  for (let done = 0; done < bytes.length; ) {
    try {
      done += writeSync(fd, bytes, done);
    } catch (error) {
      if (codeOf(error) === "EPIPE" || codeOf(error) === "ECONNRESET") return false;
      if (codeOf(error) !== "EAGAIN")
        throw fileError("write", fd === STDOUT ? "standard output" : "standard error", error);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
  return true;
}

/** Writes a result to standard output. When the reader has had enough, as `head` does, the command ends quietly. */
export function output(data: Uint8Array | string): void {
  if (!writeAll(STDOUT, data)) process.exit(0);
}

/** Writes to standard error as it is. */
export function draw(text: string): void {
  writeAll(STDERR, text);
}

/** Tells the user something, in one line on standard error. */
export function tell(line: string): void {
  draw(`${printable(line)}\n`);
}

/** Prints an error without its stack, unless `ZASSETS_TRACE` is set. Further lines are indented, so none poses as a message. */
export function printError(error: unknown): void {
  const text = (process.env.ZASSETS_TRACE && error instanceof Error && error.stack) || messageOf(error);
  for (const [index, line] of text.split("\n").entries()) tell(index === 0 ? `error: ${line}` : `  ${line}`);
}

/** "1 file", "2 files". */
export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}
