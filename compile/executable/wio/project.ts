import { existsSync, readFileSync } from "node:fs";
import { basename, extname, join, relative } from "node:path";
import { fileError } from "../../../src/errors.js";
import { statIfAny } from "../../../src/fs/disk-content.js";
import { MemoryFS } from "../../../src/fs/memory-fs.js";
import { writeAtomically } from "../../../src/io/atomic-file.js";
import { requireText } from "../../../src/text/encoding.js";
import { isExecutable } from "../../../src/wio/executables.js";
import type { BuildEvents } from "../../base/diagnostics.js";
import { realPathOf } from "../../base/real-path.js";
import { type Output, WriteGuard } from "../../emit/write-guard.js";
import { generate } from "../../job/generate.js";
import type { Summary } from "../../job/summary.js";
import { nodeBinaryOf } from "../node-binary.js";
import { PACKING_LIST, readPackingList } from "./packing-list.js";

const [MAIN, PACK] = ["main.ts", "pack.ts"];

const mainOf = (name: string): string => `import { createProgram } from "zassets/wio";
import { pack } from "./pack.js";

const program = createProgram({ name: ${JSON.stringify(name)}, version: "0.1.0", pack });

// A built-in subcommand: program.register("hello", (args) => console.log("Hello,", ...args));

void program.exec(process.argv.slice(2));
`;

/** Writes the files of a new program, except those that exist. Returns each name, and whether it was written. */
export async function initProject(folder: string): Promise<[name: string, isNew: boolean][]> {
  const name = basename(folder);
  const results = [MAIN, PACK, PACKING_LIST].map((file): [string, boolean] => [file, !existsSync(join(folder, file))]);
  for (const [file, isNew] of results) {
    if (!isNew) continue;
    if (file === PACK) await writePack(folder, [], {});
    else writeAtomically(join(folder, file), [file === MAIN ? mainOf(name) : `${name}-*\n`]);
  }
  return results;
}

/** Rewrites pack.ts from the packing list. */
export async function generateProject(folder: string, events: BuildEvents): Promise<Summary> {
  let bytes: Buffer;
  try {
    bytes = readFileSync(join(folder, PACKING_LIST));
  } catch (error) {
    throw fileError('read the list that "zassets wio init" writes', PACKING_LIST, error);
  }
  const { paths, warnings } = readPackingList(requireText(bytes, PACKING_LIST), folder);
  for (const path of paths) {
    if (!basename(path).startsWith(`${basename(folder)}-`) || isExecutable(path) || !looksRunnable(path)) continue;
    const message = 'it is not executable, so it will not be a subcommand. Run "chmod +x" on it.';
    warnings.push({ file: relative(folder, path), message });
  }
  for (const warning of warnings) events.onWarning?.(warning);
  const own = [PACK, executableName(folder)].map((name) => join(folder, name));
  // /lib and /usr/lib are often one folder, so two items may name one file.
  const distinct = new Map(
    paths.filter((path) => !own.includes(path)).map((path) => [`${basename(path)}\0${realPathOf(path)}`, path]),
  );
  const summary = await writePack(folder, [...distinct.values()], events);
  return { ...summary, warnings: [...warnings, ...summary.warnings] };
}

/** Makes the executable, which is named after the folder, from main.ts and pack.ts. */
export async function buildProject(folder: string, node?: string): Promise<Summary> {
  guardProject(folder, executableName(folder), "executable");
  const { makeExecutable } = await import("../exe.js");
  const isForWindows = nodeBinaryOf(node, folder).system.platform === "win32";
  const out = executableName(folder).replace(/\.exe$/, "") + (isForWindows ? ".exe" : "");
  return makeExecutable({ cwd: folder, program: MAIN, out, node, inputs: [], cache: false });
}

/** A data file may have the program's name in its own, but then it has an extension. */
function looksRunnable(path: string): boolean {
  return extname(path) === "" && statIfAny(path)?.isFile() === true;
}

function executableName(folder: string): string {
  return basename(folder) + (process.platform === "win32" ? ".exe" : "");
}

/** Programs need their `__init__.py` and dot-files, and nothing is served, so all is packed and nothing gets brotli. */
function writePack(folder: string, paths: readonly string[], events: BuildEvents): Promise<Summary> {
  guardProject(folder, PACK, "module");
  const inputs = paths.length > 0 ? paths.map((path) => `${path}:/${basename(path)}`) : new MemoryFS();
  return generate({
    ...events,
    cwd: folder,
    inputs,
    output: PACK,
    embed: true,
    var: "pack",
    ignore: [],
    dotfiles: true,
    brotli: false,
    cache: false,
  });
}

/** The user did not choose the outputs' names, so a file of theirs may have one. */
function guardProject(folder: string, name: string, kind: Output["kind"]): void {
  new WriteGuard({ cwd: folder, inputs: [folder] }).check([{ path: join(folder, name), kind }]);
}
