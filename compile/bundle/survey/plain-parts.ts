import { dirname, join } from "node:path";
import type { Disk } from "../../base/disk.js";
import { remembered } from "../../base/lists.js";
import { isInPackage, parseManifest } from "../../base/package-folder.js";
import type { BundleNeeds } from "../needs.js";
import { needsNoHelp } from "../plugin/as-in-browser.js";
import type { PlainParts } from "../request.js";
import type { Script, Shape } from "./script.js";
import type { Group } from "./survey.js";

/** Finds what esbuild can do unaided. Each question that it puts to the plugin takes longer than the work itself. */
export function plainPartsOf({ all, apart, mapped }: Group, { sources, disk }: BundleNeeds): PlainParts {
  const realPath = ({ file }: Shape): string => sources.realPathOf(file.origin);
  const onDisk = all.filter(({ file }) => !disk.isVirtual(file.origin) && !isInPackage(file.origin));
  // A filter sees a file's path, and not the query that it is imported with.
  const hasQueries = all.some(
    (script) =>
      script.imports.includes(script) || script.record.imports.some(({ specifier }) => /\?|.#/.test(specifier)),
  );
  const files = hasQueries
    ? []
    : onDisk.filter(({ isTidy, record, file }) => isTidy && needsNoHelp(record, file.path)).map(realPath);
  if (apart.length + mapped.length > 0) return { files, specifiers: [] };

  const opinions = new Map<string, boolean>();
  // A package.json's "type" changes how a file takes the default of a CommonJS package, so such a file is left to the plugin.
  const isSelfContained = (script: Script): boolean =>
    script.record.isModule && [...script.targets.values()].every((target) => target?.record.isModule);
  const targets = new Set<Shape>(
    onDisk.filter((script) => isSelfContained(script) && !hasOpinions(dirname(realPath(script)), disk, opinions)),
  );

  const verdicts = new Map<string, boolean>();
  // The files of a folder mostly import the same ones.
  const judged = new Map<string, Map<string, Shape | undefined>>();
  for (const script of all) {
    const folder = dirname(realPath(script));
    const seen = remembered(judged, folder, () => new Map<string, Shape | undefined>());
    for (const [specifier, target] of script.targets) {
      if (verdicts.get(specifier) === false || (target && target !== script && seen.get(specifier) === target))
        continue;
      seen.set(specifier, target);
      const isSame =
        target !== undefined &&
        target !== script &&
        targets.has(target) &&
        isWrittenOut(specifier, folder, realPath(target));
      verdicts.set(specifier, isSame && !hasOpinions(folder, disk, opinions));
    }
  }
  return { files, specifiers: [...verdicts].filter(([, isSame]) => isSame).map(([specifier]) => specifier) };
}

/** Whether a specifier is a file's path on disk, but for the extension that esbuild would also try first. */
function isWrittenOut(specifier: string, folder: string, target: string): boolean {
  if (!specifier.startsWith(".")) return false;
  return spellingsOf(join(folder, specifier)).includes(target);
}

/** The files that a plain import of a path may lead to. */
export function spellingsOf(path: string): string[] {
  return path.endsWith(".js") ? [path, `${path.slice(0, -3)}.ts`] : [path, `${path}.ts`, `${path}.tsx`];
}

/** Whether a package.json above a folder would make esbuild drop or swap modules, which a browser never does. */
function hasOpinions(folder: string, disk: Disk, known: Map<string, boolean>): boolean {
  return remembered(known, folder, () => {
    const path = join(folder, "package.json");
    const manifest = disk.kind(path) === "file" ? parseManifest(String(disk.read(path))) : undefined;
    if (manifest?.sideEffects !== undefined || manifest?.browser !== undefined || manifest?.type === "commonjs")
      return true;
    return folder !== dirname(folder) && hasOpinions(dirname(folder), disk, known);
  });
}
