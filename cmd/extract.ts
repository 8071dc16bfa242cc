import { join, resolve } from "node:path";
import { formatBytes } from "../compile/base/format-bytes.js";
import { realPathOf } from "../compile/base/real-path.js";
import { openPack } from "../compile/collect/open-pack.js";
import { WriteGuard } from "../compile/emit/write-guard.js";
import { count, tell } from "./terminal.js";

/** `zassets extract`. */
export function extract(pack: string, dir: string): void {
  const store = openPack(pack);
  const guard = new WriteGuard({ cwd: resolve(), inputs: [resolve(pack), resolve(store.archive.source.name)] });
  const folder = realPathOf(resolve(dir));
  for (const path of store.list()) guard.checkReplacing(join(folder, path));
  store.extract(dir);
  tell(`${dir}: ${count(store.list().length, "file")}, ${formatBytes(store.size)}`);
}
