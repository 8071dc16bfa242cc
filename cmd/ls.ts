import { formatBytes } from "../compile/base/format-bytes.js";
import { openPack } from "../compile/collect/open-pack.js";
import { Registration } from "../public/registration.js";
import { isOurError } from "../src/errors.js";
import { readTrailer } from "../src/pack/trailer.js";
import type { Store } from "../src/store.js";
import { count, output, printable } from "./terminal.js";

/** `zassets ls`. */
export function ls(pack: string, { json }: { json?: boolean }): void {
  const store = openPack(pack);
  const trailer = readTrailer(pack);
  const names = publicNamesOf(store);
  const files = store.list().map((path) => {
    const { size, mode, mtime } = store.open(path);
    return { path, size, mode, mtime, publicName: names.get(path) };
  });
  if (json) {
    output(`${JSON.stringify({ trailer, files })}\n`);
    return;
  }
  const widest = (column: (file: (typeof files)[number]) => string): number =>
    files.reduce((width, file) => Math.max(width, column(file).length), 0);
  const [sizeWidth, pathWidth] = [
    widest(({ size }) => String(size)),
    Math.min(
      widest(({ path }) => path),
      60,
    ),
  ];
  const lines = [
    ...(trailer
      ? [`${trailer.kind} trailer: ${trailer.executableSize} bytes of executable, ${trailer.zipSize} bytes of zip`]
      : []),
    ...files.map(({ path, size, publicName = "" }) =>
      `${String(size).padStart(sizeWidth)}  ${path.padEnd(pathWidth)}  ${publicName}`.trimEnd(),
    ),
    `${count(files.length, "file")}, ${formatBytes(store.size)}`,
  ];
  output(`${lines.map(printable).join("\n")}\n`);
}

/** A zip whose entries cannot be read can still be listed. */
function publicNamesOf(store: Store): Map<string, string> {
  try {
    const registration = new Registration(store);
    return new Map(store.list().map((path) => [path, registration.get(path).name]));
  } catch (error) {
    if (isOurError(error)) return new Map();
    throw error;
  }
}
