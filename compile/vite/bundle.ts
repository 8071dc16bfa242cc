import { relative, resolve } from "node:path";
import { toSlashes } from "../../src/fs/inputs.js";
import { baseNameOf, withExtension } from "../../src/paths.js";
import { carriesHash } from "../collect/generators.js";
import type { BuiltChunk, ViteBuild } from "../options/vite-build.js";
/** What is used of the files that Vite has written. */
export type Bundle = Record<string, Chunk | Asset>;

interface Chunk {
  type: "chunk";
  fileName: string;
  /** The name with a placeholder where its hash is to go. */
  preliminaryFileName: string;
  facadeModuleId: string | null;
  imports: string[];
  viteMetadata?: { importedCss: Set<string> };
}

interface Asset {
  type: "asset";
  fileName: string;
  names?: string[];
  originalFileNames?: string[];
}

/** What is used of the bundler's options. */
export interface OutputOptions {
  dir?: string;
  assetFileNames?: unknown;
}

/** The part of Vite's config that bears on names. */
export interface NamingConfig {
  root: string;
  build: { outDir: string; assetsDir: string; cssCodeSplit: boolean; ssr: unknown };
}

/** Makes what Vite's manifest would say, without that file being written, and lists the files that have hashes. */
export function describeBundle(bundle: Bundle, output: OutputOptions, config: NamingConfig): ViteBuild {
  const files = Object.values(bundle);
  const keyOf = (file: Chunk | Asset | undefined): string => {
    const source = file?.type === "chunk" ? file.facadeModuleId : file?.originalFileNames?.[0];
    return source && !source.includes("\0")
      ? toSlashes(relative(config.root, resolve(config.root, source)))
      : `_${file?.fileName}`;
  };
  const oneSheet = config.build.cssCodeSplit
    ? []
    : files.map(({ fileName }) => fileName).filter((name) => name.endsWith(".css"));

  const manifest: Record<string, BuiltChunk> = {};
  for (const file of files) if (file.type === "asset") manifest[keyOf(file)] = { file: file.fileName };
  // A script's sheet names the script as its source, and must not take its place.
  for (const file of files) {
    if (file.type !== "chunk") continue;
    const css = [...(file.viteMetadata?.importedCss ?? []), ...oneSheet];
    manifest[keyOf(file)] = { file: file.fileName, imports: file.imports.map((name) => keyOf(bundle[name])), css };
  }
  return { manifest, hashed: files.filter((file) => isHashed(file, output, config)).map(({ fileName }) => fileName) };
}

function isHashed(file: Chunk | Asset, { assetFileNames }: OutputOptions, { build }: NamingConfig): boolean {
  if (file.type === "chunk") return file.preliminaryFileName !== file.fileName;
  const { fileName, names = [] } = file;
  // A source map can change while its script, whose hash it has, does not.
  if (fileName.endsWith(".map")) return false;
  // A worker is built apart, and comes with its name.
  if (names.length === 0)
    return fileName.startsWith(`${build.assetsDir}/`) && /-[\w-]{8}\.\w+$/.test(fileName) && carriesHash(fileName, []);
  if (typeof assetFileNames === "string") return assetFileNames.includes("[hash");
  return carriesHash(
    fileName,
    names.map((name) => withExtension(baseNameOf(name), "")),
  );
}
