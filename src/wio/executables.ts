import { accessSync, constants, readdirSync } from "node:fs";
import { delimiter, join } from "node:path";
import { statIfAny } from "../fs/disk-content.js";
import { nameMatcher } from "../text/glob.js";

const WINDOWS_PROGRAM = /\.(?:exe|com)$/i;

/** Whether a path is a file that this user can run. */
export function isExecutable(path: string): boolean {
  if (!statIfAny(path)?.isFile()) return false;
  if (process.platform === "win32") return WINDOWS_PROGRAM.test(path);
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** @internal What a program's file is called as a command. */
export function commandName(fileName: string): string {
  return process.platform === "win32" ? fileName.replace(WINDOWS_PROGRAM, "") : fileName;
}

/** @internal The commands on `PATH` whose names pass `test`, each with the path of the first of that name. */
export function findCommands(test: (name: string) => boolean): Map<string, string> {
  const found = new Map<string, string>();
  for (const folder of (process.env.PATH ?? "").split(delimiter).filter(Boolean)) {
    for (const file of namesIn(folder)) {
      const name = commandName(file);
      if (!found.has(name) && test(name) && isExecutable(join(folder, file))) found.set(name, join(folder, file));
    }
  }
  return found;
}

/** The paths of the commands on `PATH` whose names match a glob of `*`, `?` and `[abc]`. Of several with one name, the first. */
export function lookupExecutables(glob: string): string[] {
  return [...findCommands(nameMatcher(glob)).values()];
}

/** @internal The names in a folder, sorted; none if it cannot be read. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort();
  } catch {
    return [];
  }
}
