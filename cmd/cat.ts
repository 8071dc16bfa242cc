import { openPack } from "../compile/collect/open-pack.js";
import { output } from "./terminal.js";

/** `zassets cat`. */
export async function cat(pack: string, path: string): Promise<void> {
  for await (const chunk of openPack(pack).open(path).stream()) output(chunk);
}
