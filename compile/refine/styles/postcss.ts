import { dirname, join, resolve } from "node:path";
import { parse } from "jsonc-parser";
import { toSlashes } from "../../../src/fs/inputs.js";
import type { Disk } from "../../base/disk.js";
import { foldersUpFrom } from "../../base/package-folder.js";
import type { RefinerContext } from "../../options/refiner.js";
import type { BuildContext } from "../build-context.js";
import type { MappedCss } from "./mapped-css.js";
import { findPackage, loadPackage } from "./project-packages.js";

/** What is used of PostCSS. */
type Postcss = (plugins: unknown[]) => {
  process(
    css: string,
    options: object,
  ): Promise<{
    css: string;
    map: { toString(): string };
    messages: { type: string; file?: string; dir?: string; glob?: string }[];
    warnings(): { text: string; line?: number; column?: number; plugin?: string }[];
  }>;
};

const CONFIG_NAME = /^(?:\.postcssrc(?:\.(?:json|ya?ml|[cm]?[jt]s))?|postcss\.config\.[cm]?[jt]s)$/;
const CARRIERS = ["tailwindcss", "@tailwindcss/postcss", "postcss-cli", "vite"];

/** The PostCSS config for a sheet: the nearest one, up to the folder of its package. */
export function postcssConfigFor({ origin, cwd, disk }: BuildContext): string | undefined {
  for (const folder of foldersUpFrom(disk.isVirtual(origin) ? cwd : dirname(origin))) {
    const name = [...disk.names(folder, ".postcssrc"), ...disk.names(folder, "postcss.config.")].find((each) =>
      CONFIG_NAME.test(each),
    );
    if (name) return join(folder, name);
    const manifest = join(folder, "package.json");
    if (disk.kind(manifest) !== "file") continue;
    return parse(String(disk.read(manifest)))?.postcss ? manifest : undefined;
  }
  return undefined;
}

/** Runs the project's PostCSS on a sheet. With Tailwind 3, it needs no config. The map's sources are file URLs. */
export async function runPostcss(
  css: string,
  config: string | undefined,
  isTailwind3: boolean,
  context: RefinerContext,
  build: BuildContext,
): Promise<MappedCss> {
  const { disk, origin, cwd } = build;
  const from = [dirname(config ?? origin), cwd];
  const load = <T>(name: string): T => {
    const folder = findPackage(name, from, disk, CARRIERS);
    if (folder) return loadPackage<T>(name, folder);
    throw new Error(`${name} is not installed. Install it with: npm install -D ${name}`);
  };
  // A config is a program, and may read anything.
  disk.doubt();
  const started = Date.now();
  const { plugins, options } = config
    ? await loadConfig(config, context.debug, disk)
    : { plugins: [load("tailwindcss")], options: {} };
  // Tailwind 3 has to see a sheet together with those that it imports.
  const first = isTailwind3 ? [load<() => unknown>("postcss-import")()] : [];
  const map = { inline: false, annotation: false, absolute: true, prev: false };
  const result = await load<Postcss>("postcss")([...first, ...plugins]).process(css, {
    ...options,
    from: origin,
    to: origin,
    map,
  });

  for (const { type, file, dir, glob = "**/*" } of result.messages) {
    if (type === "dependency" && file) disk.noteRead(resolve(cwd, file), started);
    if (type !== "dir-dependency" || !dir) continue;
    for (const path of context.glob(`${toSlashes(resolve(cwd, dir))}/${glob}`)) disk.noteRead(resolve(path), started);
  }
  for (const { text, line, column, plugin = "PostCSS" } of result.warnings())
    context.warn(`${plugin}: ${text}`, { line, column });
  return { css: result.css, sourceMap: JSON.parse(result.map.toString()) };
}

async function loadConfig(
  config: string,
  debug: boolean,
  disk: Disk,
): Promise<{ plugins: unknown[]; options: object }> {
  const { default: load } = await import("postcss-load-config");
  disk.read(config);
  const mode = process.env.NODE_ENV;
  try {
    return await load({ env: debug ? "development" : "production" }, dirname(config));
  } finally {
    // It sets NODE_ENV where that is unset, and this process may be the user's server.
    if (mode === undefined) delete process.env.NODE_ENV;
  }
}
