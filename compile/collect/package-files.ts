import { readdirSync } from "node:fs";
import { join } from "node:path";
import { exports } from "resolve.exports";
import { toSlashes } from "../../src/fs/inputs.js";
import type { Disk } from "../base/disk.js";
import { packageFoldersFrom, parseManifest } from "../base/package-folder.js";
import { realPathOf } from "../base/real-path.js";

interface Manifest {
  exports?: unknown;
  [field: string]: unknown;
}

/**
 * The pack path of a file in an installed package.
 * pnpm keeps versions side by side, so there a package that has several is named with its version.
 */
export function packagePathOf(origin: string): string | undefined {
  const path = toSlashes(origin);
  const plain = /(?:^|\/)(node_modules\/(?!\.).*)$/s.exec(path)?.[1];
  const [, top, id, name, inner] =
    /^(.*\/node_modules)\/\.pnpm\/([^/]+)\/node_modules\/((?:@[^/]+\/)?[^/]+)\/(.*)$/s.exec(path) ?? [];
  if (!top || !id || !name) return plain;
  if (realPathOf(join(top, name, inner as string)) === origin) return plain;
  const start = `${name.replace("/", "+")}@`;
  const versions = readdirSync(join(top, ".pnpm")).filter((other) => other.startsWith(start));
  return versions.length > 1 && id.startsWith(start)
    ? `node_modules/${name}@${id.slice(start.length)}/${inner}`
    : plain;
}

/** Where on disk a URL that begins with a package's name may lead. A name alone means the package's stylesheet. */
export function packageFilesNamed(url: string, from: string, disk: Disk): string[] {
  const specifier = url.replace(/^(?:~|(?:\.{0,2}\/)*node_modules\/)/, "");
  if (/^[./]/.test(specifier)) return [];
  // A package such as normalize.css is named after its sheet.
  const inner = /^[^/]+\.css$/.test(specifier) ? `${specifier}/${specifier}` : specifier;
  const asWritten = inner.includes("/")
    ? packageFoldersFrom(realPathOf(from)).map((folder) => join(folder, inner))
    : [];
  const declared = declaredBy(specifier, from, ["style"], disk).filter((path) => path.endsWith(".css"));
  return [...asWritten, ...declared];
}

/** The files that a package's manifest gives for a specifier, under conditions that are also fields, such as "sass". */
export function declaredBy(specifier: string, from: string, conditions: readonly string[], disk: Disk): string[] {
  const [, name, rest = ""] = /^((?:@[^/]+\/)?[^/]+)(\/.*)?$/.exec(specifier) ?? [];
  for (const folder of name ? packageFoldersFrom(realPathOf(from)) : []) {
    const home = join(folder, name as string);
    if (disk.kind(folder) !== "folder" || disk.kind(join(home, "package.json")) !== "file") continue;
    const manifest: Manifest = parseManifest(String(disk.read(join(home, "package.json"))));
    const fields = rest === "" ? [...conditions, "main"].map((field) => manifest[field]) : [];
    const targets = [...exportedAs(`.${rest}`, manifest, conditions), ...fields];
    return targets.flatMap((target) => (typeof target === "string" ? join(home, target) : []));
  }
  return [];
}

function exportedAs(subpath: string, manifest: Manifest, conditions: readonly string[]): string[] {
  try {
    return (
      exports({ name: "", exports: manifest.exports as string }, subpath, {
        conditions: [...conditions],
        unsafe: true,
      }) ?? []
    );
  } catch {
    // The package does not export it.
    return [];
  }
}
