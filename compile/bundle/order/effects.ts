import { decodeText } from "../../../src/text/encoding.js";
import type { Disk } from "../../base/disk.js";
import { loaderOf } from "../../base/esbuild-options.js";
import { isScript } from "../../base/file-kinds.js";
import { isInPackage } from "../../base/package-folder.js";

/** How much it may matter when a module's top level runs. */
export type Effects = "none" | "some" | "global";

const SETS_GLOBAL =
  /\b(?:window|globalThis|self)(?:\.[\w$]+|\[[^\]\n]+\])\s*(?:\?\?|\|\|)?=(?!=)|Object\.(?:assign|defineProperty)\((?:window|globalThis|self)\b/;

/** Judges the module at a path. Packages are taken to work in any order, as every bundler takes them to. */
export async function effectsOf(path: string, disk: Disk): Promise<Effects> {
  if (disk.kind(path) !== "file") return "some";
  if (isInPackage(path) || !isScript(path)) return "none";
  const source = decodeText(disk.read(path) as Buffer, path) ?? "";
  const rest = await withoutPureParts(source, path).catch(() => source);
  if (rest.trim() === "") return "none";
  return SETS_GLOBAL.test(rest) ? "global" : "some";
}

/** What esbuild leaves of a module when nothing that it exports is used. */
async function withoutPureParts(source: string, path: string): Promise<string> {
  const { transform } = await import("esbuild");
  const linkage = /^(?:import (?:[^;]*? from )?"[^"\n]*"[^;\n]*|export (?:\{[^}]*\}|\*)(?:[^;\n]*"[^"\n]*")?);$/gm;
  const { code } = await transform(source, {
    loader: loaderOf(path),
    format: "esm",
    legalComments: "none",
    jsx: "automatic",
  });
  const shaken = await transform(code.replace(/^export \{[^}]*\};$/m, ""), { format: "esm", treeShaking: true });
  return shaken.code.replace(linkage, "");
}
