// A Vite plugin that writes brotli and gzip copies of all that is not compressed already, side by side.
import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import { promisify } from "node:util";
import { brotliCompress, gzip } from "node:zlib";

export default {
  name: "compress",
  async writeBundle({ dir }, bundle) {
    const files = Object.values(bundle).filter(({ fileName }) => /\.(?:js|css|html|svg|ttf)$/.test(fileName));
    const write = async ({ fileName, code, source }, extension, compress) =>
      writeFile(join(dir, fileName + extension), await promisify(compress)(code ?? source));
    await Promise.all(files.flatMap((file) => [write(file, ".br", brotliCompress), write(file, ".gz", gzip)]));
  },
};
