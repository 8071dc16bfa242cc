import { fstatSync, writeSync } from "node:fs";
import { codeOf, fileError, messageOf } from "../src/errors.js";

const [STDOUT, STDERR] = [1, 2];

/** Whether a standard stream is a terminal. `node:tty` loads all of networking, so it is asked last. */
export function isTerminal(fd: number): boolean {
  return fstatSync(fd).isCharacterDevice() && process.getBuiltinModule("node:tty").isatty(fd);
}

/** A file's name may hold anything, and must not be able to move the cursor. */
export function printable(text: string): string {
  return text.replace(
    /(?![\n\t])\p{Cc}/gu,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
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

/** Tells the user something, on standard error. */
export function tell(line: string): void {
  draw(`${printable(line)}\n`);
}

/** Prints an error without its stack, unless `ZASSETS_TRACE` is set. */
export function printError(error: unknown): void {
  tell(`error: ${process.env.ZASSETS_TRACE && error instanceof Error ? error.stack : messageOf(error)}`);
}

/** "1 file", "2 files". */
export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}
