import { compare } from "../base/compare.js";
import type { BuildFile } from "../base/file.js";
import { ImportMaps, mappedFoldersOf } from "../references/import-maps.js";
import { refine } from "../refine/refine.js";
import { adoptAmdPaths } from "./amd-paths.js";
import type { LinkNeeds } from "./needs.js";
import type { PackFiles } from "./pack-files.js";
import { factsOfFile, type Reaching, reachedAmong } from "./reach.js";
import { resolveReference } from "./resolve-reference.js";

/**
 * Adds every file that the pack refers to and lacks, and what those refer to in turn.
 * `handled` are the inputs that have been dealt with. Pages are added unrefined, since they are refined last.
 * Where `minified` has a page, that is read in its place. It returns the paths of the files that pages reach.
 */
export async function follow(
  packFiles: PackFiles,
  handled: readonly BuildFile[],
  minified: ReadonlyMap<BuildFile, BuildFile>,
  build: LinkNeeds,
): Promise<Set<string>> {
  const files: Reaching[] = [];
  const { sources, scanner, refinery, disk } = build;
  const done = new Set(handled.map(({ path }) => path));
  const manifests = new Set<string>();
  const maps = new ImportMaps();
  for (let waiting = packFiles.sorted(); waiting.length > 0; ) {
    const wanted = new Set<BuildFile>();
    const again: BuildFile[] = [];
    const bareImports: [specifier: string, from: BuildFile][] = [];
    await scanner.scanAhead(waiting.map((file) => minified.get(file) ?? file));
    for (const file of waiting) {
      const read = minified.get(file) ?? file;
      const scan = (await scanner.scan(read, manifests.has(file.path) ? "web-manifest" : undefined))?.scan;
      const targets: string[] = [];
      const facts = scan ? [...(await factsOfFile(read, build)), ...mappedFoldersOf(scan)] : [];
      files.push({ file, targets, facts });
      adoptAmdPaths(file, facts, build);
      if (scan?.mapped) maps.add(file, scan);
      for (const { specifier } of scan?.bareImports ?? []) bareImports.push([specifier, file]);
      // What a sheet that failed imports is no use to a browser.
      for (const reference of (!file.failure && scan?.references) || []) {
        const found = resolveReference(file, reference, scan?.base, packFiles, build);
        if (found.type === "source") {
          const source = sources.adopt(found.place, disk);
          if (refinery.outputPathOf(source.path) === source.path) wanted.add(source);
          else packFiles.add(source);
        }
        if (found.type === "on disk") wanted.add(sources.adopt(found.place, disk));
        const target = found.type === "packed" ? found.file : found.type === "on disk" ? found.place : undefined;
        if (target) targets.push(target.path, refinery.outputPathOf(target.path));
        if (reference.kind !== "web-manifest" || !target || manifests.has(target.path)) continue;
        manifests.add(target.path);
        if (found.type === "packed") again.push(found.file);
      }
    }
    // No reference names what is imported through a folder of an import map.
    for (const [specifier, from] of bareImports) {
      for (const place of maps.locate(specifier, sources, disk))
        if (!packFiles.madeFrom(place.path) && !sources.refusal(place, [from.origin])) sources.adopt(place, disk);
    }
    for (const file of sources.adopted) if (!done.has(file.path) && !packFiles.madeFrom(file.path)) wanted.add(file);
    const fresh = [...wanted].sort((a, b) => compare(a.path, b.path));
    for (const { path } of fresh) done.add(path);
    const added = [
      ...(await refine(
        fresh.filter(({ path }) => !refinery.isRefinedLast(path)),
        build,
      )),
      ...fresh.filter(({ path }) => refinery.isRefinedLast(path)),
    ];
    const missing = added.filter(({ path }) => !packFiles.get(path));
    for (const file of missing) packFiles.add(file);
    waiting = [...missing, ...again];
  }
  return reachedAmong(files, build);
}
