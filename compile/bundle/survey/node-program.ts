import { dirname } from "node:path";
import { decodeText } from "../../../src/text/encoding.js";
import { positionAt } from "../../base/diagnostics.js";
import type { BuildFile } from "../../base/file.js";
import { isMapped } from "../../references/import-maps.js";
import { isUrlLike } from "../../references/script.js";
import type { BundleNeeds } from "../needs.js";
import { isInstalled } from "../resolve-import.js";
import type { ScriptShape } from "./classify.js";

/** Tells whether a script that nothing loads is a program for Node, and warns of it if so. */
export function warnIfForNode(
  { file, shape }: { file: BuildFile; shape: ScriptShape },
  mapped: readonly string[],
  { sources, diagnostics, disk }: BundleNeeds,
): boolean {
  const isShimmed = (name: string): boolean => isMapped(name, mapped) || isInstalled(name, dirname(file.origin), disk);
  const builtin = shape.builtin !== undefined && !isShimmed(shape.builtin) ? shape.builtin : undefined;
  const tool = /\.config\.\w+$/.test(file.path)
    ? shape.imports.find(({ specifier }) => !isUrlLike(specifier))?.specifier
    : undefined;
  const needed = builtin ?? tool;
  if (needed === undefined || shape.sealed) return false;
  const text = decodeText(file.content.bytes(), file.path) ?? "";
  const offset = Math.max(...['"', "'"].map((quote) => text.indexOf(quote + needed + quote)), 0);
  const message = `it loads "${needed}", so it looks like a program for Node, and is packed unchanged. Leave it out with --ignore if it is not an asset.`;
  diagnostics.warn({ file: sources.display(file.origin), ...positionAt(text, offset), message });
  return true;
}
