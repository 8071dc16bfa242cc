import { join } from "node:path";
import { baseNameOf, joinPath, withExtension } from "../../src/paths.js";
import { requireText } from "../../src/text/encoding.js";
import { buildError } from "../base/diagnostics.js";
import type { Disk } from "../base/disk.js";
import { carriesHash } from "../collect/generators.js";
import type { Sources } from "../collect/sources.js";
import type { PrebuiltSettings } from "../options/prebuilt.js";
import type { BuiltChunk, ViteBuild } from "../options/vite-build.js";
/** What Vite says of the inputs, through its plugin or in `.vite/manifest.json`. Every path is one in the pack. */
export function viteBuildOf({ vite }: PrebuiltSettings, sources: Sources, disk: Disk): ViteBuild {
  if (vite) return vite;
  const manifest: Record<string, BuiltChunk> = {};
  for (const { origin, target } of sources.inputs.filter(({ isFolder }) => isFolder)) {
    const inPack = (paths: readonly string[] = []): string[] => paths.map((path) => joinPath(target, path));
    for (const [key, chunk] of readManifest(join(origin, ".vite/manifest.json"), sources, disk)) {
      manifest[key] = {
        ...chunk,
        file: joinPath(target, chunk.file),
        css: inPack(chunk.css),
        assets: inPack(chunk.assets),
      };
    }
  }
  const chunks = Object.values(manifest);
  const names = [
    ...new Set(
      chunks.flatMap(({ name, src }) => [name && baseNameOf(name), src && withExtension(baseNameOf(src), "")]),
    ),
  ].filter((name) => name !== undefined);
  const files = new Set(chunks.flatMap(({ file, css = [], assets = [] }) => [file, ...css, ...assets]));
  return { manifest, hashed: [...files].filter((path) => carriesHash(path, names)) };
}

function readManifest(path: string, sources: Sources, disk: Disk): [string, BuiltChunk][] {
  const bytes = disk.read(path);
  if (!bytes) return [];
  const text = requireText(bytes, sources.display(path));
  try {
    const entries = Object.entries<BuiltChunk>(JSON.parse(text));
    if (entries.every(([, chunk]) => isChunk(chunk))) return entries;
  } catch {
    // It is reported below.
  }
  throw buildError({
    file: sources.display(path),
    message: "this is not a manifest that Vite writes. Build again with Vite, or delete the file.",
  });
}

function isChunk({ file, name = "", src = "", imports = [], css = [], assets = [] }: BuiltChunk): boolean {
  return [file, name, src, ...imports, ...css, ...assets].every((value) => typeof value === "string");
}
