import { chmodSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build, folder, run, write } from "./project.js";

/** Builds `main` into a folder of its own, and removes the project. */
export function shipped(dir, main, flags = []) {
  const [cwd, cache] = [folder(), folder()];
  const { stderr } = build(dir, ["exe", main, "--out", join(cwd, "app"), ...flags]);
  rmSync(dir, { recursive: true });
  const env = { ZASSETS_UNPACK_DIR: cache };
  const exec = (args = [], place = cache) =>
    run("/usr/bin/env", ["-i", `ZASSETS_UNPACK_DIR=${place}`, "./app", ...args], cwd, { timeout: 50_000 });
  return { cwd, cache, env, exec, stderr };
}

/** Writes shell scripts that can be run, and returns their folder. */
export function withScripts(dir, files) {
  for (const [path, body] of Object.entries(files)) {
    write(dir, { [path]: `#!/bin/sh\n${body}\n` });
    chmodSync(join(dir, path), 0o755);
  }
  return dir;
}

/** A program to stuff, of 26 bytes. */
export const PROGRAM = "#!/bin/sh\necho ran\nexit 0\n";
