import { randomBytes } from "node:crypto";
import { appendFileSync, mkdirSync } from "node:fs";
import { dirname } from "node:path";

/** Writes a file of so many megabytes: noise, like video, or text that deflates to about a fifth. */
export function writeLarge(path, megabytes, kind) {
  mkdirSync(dirname(path), { recursive: true });
  const lines = () =>
    Array.from(
      { length: 20_000 },
      (_, n) => `2024-05-01 INFO request ${n} served to ${randomBytes(5).toString("hex")} in full\n`,
    ).join("");
  const block = kind === "noise" ? randomBytes(1e6) : Buffer.from(lines()).subarray(0, 1e6);
  for (let done = 0; done < megabytes; done++) appendFileSync(path, block);
}
