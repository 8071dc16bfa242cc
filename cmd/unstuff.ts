import { formatBytes } from "../compile/base/format-bytes.js";
import { unstuff as copyZipOut } from "../compile/executable/stuff.js";
import { tell } from "./terminal.js";

/** `zassets unstuff`. */
export function unstuff(flags: { in: string; out: string }): void {
  tell(`${flags.out}: ${formatBytes(copyZipOut(flags.in, flags.out))}`);
}
