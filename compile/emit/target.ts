import { readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { extensionOf } from "../../src/paths.js";
import { decodeText } from "../../src/text/encoding.js";
import { nearestPackageFolder } from "../base/package-folder.js";
import { usageError } from "../options/check.js";

/** What a build writes. A module without a path goes to the caller as text. */
export type Target =
  | { readonly kind: "zip" | "folder"; readonly path: string }
  | {
      readonly kind: "module";
      readonly path: string | undefined;
      /** The zip that lies beside a module which does not embed it. */
      readonly zip: string | undefined;
      readonly format: "esm" | "cjs";
      /** Whether it will run as CommonJS, whatever its syntax. */
      readonly runsAsCommonJs: boolean;
    };

/** Decides the kind of output from its name. */
export function targetOf(output: string | undefined, embed: boolean, cwd: string): Target {
  if (output === undefined || output === "") {
    if (!embed) throw usageError("Say where the pack goes: --embed for a module, or --output <path>.");
    return { kind: "module", path: undefined, zip: undefined, format: "esm", runsAsCommonJs: false };
  }
  const path = resolve(cwd, output);
  const extension = /[\\/]$/.test(output) ? "" : extensionOf(output.replaceAll("\\", "/"));
  if (!/^\.[cm]?[jt]s$/.test(extension)) {
    if (embed)
      throw usageError(
        `${output}: --embed writes a module. End the name in .ts, .mts, .js, .mjs or .cjs, or leave --embed out.`,
      );
    return { kind: extension === ".zip" ? "zip" : "folder", path };
  }
  const runsAsCommonJs =
    extension.startsWith(".c") || (!extension.startsWith(".m") && packageTypeAt(dirname(path)) === "commonjs");
  const zip = embed ? undefined : `${path.slice(0, -extension.length)}.zip`;
  return {
    kind: "module",
    path,
    zip,
    format: runsAsCommonJs && extension.endsWith("js") ? "cjs" : "esm",
    runsAsCommonJs,
  };
}

/** The files that a target consists of. */
export function pathsOf(target: Target): string[] {
  return [target.path, target.kind === "module" ? target.zip : undefined].filter((path) => path !== undefined);
}

function packageTypeAt(folder: string): unknown {
  const root = nearestPackageFolder(folder);
  try {
    return root && JSON.parse(decodeText(readFileSync(join(root, "package.json")), "package.json") ?? "").type;
  } catch {
    // Node will have more to say of a broken package.json than we could.
    return undefined;
  }
}
