import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { minify } from "html-minifier-terser";

const [from, to] = process.argv.slice(2);
for (const path of readdirSync(from, { recursive: true }).filter((name) => name.endsWith(".html"))) {
  const html = await minify(readFileSync(join(from, path), "utf8"), {
    collapseWhitespace: true,
    conservativeCollapse: true,
    removeComments: true,
  });
  mkdirSync(dirname(join(to, path)), { recursive: true });
  writeFileSync(join(to, path), html);
}
