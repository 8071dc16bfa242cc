import { existsSync } from "node:fs";
import { dirname, join } from "node:path";

/** A folder and every folder above it, nearest first. */
export function* foldersUpFrom(folder: string): Generator<string> {
  for (let current = folder; ; current = dirname(current)) {
    yield current;
    if (current === dirname(current)) return;
  }
}

/** The nearest folder that has a package.json. */
export function nearestPackageFolder(from: string): string | undefined {
  for (const folder of foldersUpFrom(from)) if (existsSync(join(folder, "package.json"))) return folder;
  return undefined;
}

/** Where Node would look for packages from a folder. */
export function packageFoldersFrom(folder: string): string[] {
  return [...foldersUpFrom(folder)]
    .filter((above) => !/[\\/]node_modules$/.test(above))
    .map((above) => join(above, "node_modules"));
}

/** Whether a disk path lies in an installed package. */
export function isInPackage(path: string): boolean {
  return /[\\/]node_modules[\\/]/.test(path);
}

/** The folder of the installed package that a disk path lies in. */
export function packageHomeOf(path: string): string | undefined {
  return /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(path)?.[0];
}

/** The name that a disk path's package is installed under. */
export function installedNameOf(path: string): string | undefined {
  return packageHomeOf(path)
    ?.replace(/^.*[\\/]node_modules[\\/]/, "")
    .replace("\\", "/");
}

/** The package that a specifier names, such as `@scope/name` of `@scope/name/file.js`. */
export function packageNameOf(specifier: string): string {
  return /^(?:@[^/]+\/)?[^/]*/.exec(specifier)?.[0] ?? specifier;
}

/** The fields of a package.json. One that cannot be read has none. */
export function parseManifest(text: string): Record<string, unknown> {
  try {
    return JSON.parse(text.trim()) ?? {};
  } catch {
    return {};
  }
}
