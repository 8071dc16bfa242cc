import { formatBytes } from "../compile/format-bytes.js";
import { openPack } from "../compile/inspect/open-pack.js";
import { count, tell } from "./terminal.js";

/** `zassets extract`. */
export function extract(pack: string, dir: string): void {
  const store = openPack(pack);
  store.extract(dir);
  tell(`${dir}: ${count(store.list().length, "file")}, ${formatBytes(store.size)}`);
}
