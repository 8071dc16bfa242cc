import { spawnSync } from "node:child_process";
import { chmodSync, copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { fileError, ZassetsError } from "../../src/errors.js";
import { statIfAny } from "../../src/fs/disk-content.js";
import { MemoryFS } from "../../src/fs/memory-fs.js";
import { openBuild } from "../open-build.js";
import { type CompilerOptions, settingsOf, usageError } from "../options.js";
import { realPathOf } from "../real-path.js";
import type { Summary } from "../summary.js";
import { bundleProgram } from "./bundle-program.js";
import { startScript } from "./start.js";
import { stuffBuild } from "./stuff.js";

/** What `exe` makes, and of what. */
export interface ExeOptions extends CompilerOptions {
  program: string;
  out: string;
  inputs: readonly string[];
}

/** The text in Node's binary that postject flips, so that Node looks for an injected program. */
const FUSE = "NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2";

/** Makes one executable of the running Node, a program, and a pack of its inputs. */
export async function makeExecutable({ program, out, inputs, ...options }: ExeOptions): Promise<Summary> {
  const started = Date.now();
  const settings = settingsOf(options);
  const [entry, target] = [realPathOf(resolve(settings.cwd, program)), resolve(settings.cwd, out)];
  if (!statIfAny(entry)?.isFile())
    throw new ZassetsError("ENOENT", `${program}: no such file. Name the program's TypeScript or JavaScript entry.`);
  if (entry === realPathOf(target))
    throw usageError(`${out}: the executable would overwrite the program. Choose another --out.`);
  const opened = openBuild(inputs.length > 0 ? inputs : new MemoryFS(), settings, [target], options);
  const script = startScript(await bundleProgram(entry, settings.cwd));

  const folder = mkdtempSync(join(tmpdir(), "zassets-exe-"));
  try {
    const outcome = await stuffBuild(opened, nodeWith(script, folder), target, "stuffbin");
    return { output: out, ...outcome, milliseconds: Date.now() - started };
  } catch (error) {
    throw fileError("write", folder, error);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

/** Injects a script into a copy of Node, as a single executable application, and returns the copy's path. */
function nodeWith(script: string, folder: string): string {
  const step = (what: string, command: string, args: string[]): void => {
    const { status, stdout, stderr, error } = spawnSync(command, args, { cwd: folder, encoding: "utf8" });
    if (status === 0) return;
    const remedy =
      "Build with an official Node binary: one that loads libnode as a shared library cannot be a single executable.";
    throw new ZassetsError(
      "ERR_BUILD",
      `${process.execPath}: cannot ${what}: ${error?.message ?? (stdout + stderr).trim()}\n${remedy}`,
    );
  };
  const copy = join(folder, "node");
  writeFileSync(join(folder, "program.js"), script);
  writeFileSync(
    join(folder, "sea.json"),
    JSON.stringify({ main: "program.js", output: "sea.blob", disableExperimentalSEAWarning: true }),
  );
  step("prepare the program", process.execPath, ["--experimental-sea-config", "sea.json"]);
  copyFileSync(process.execPath, copy);
  chmodSync(copy, 0o755);

  const isMac = process.platform === "darwin";
  if (isMac) step("remove its signature", "codesign", ["--remove-signature", copy]);
  const postject = createRequire(import.meta.url).resolve("postject/dist/cli.js");
  step("inject the program", process.execPath, [
    postject,
    copy,
    "NODE_SEA_BLOB",
    "sea.blob",
    "--sentinel-fuse",
    FUSE,
    "--macho-segment-name",
    "NODE_SEA",
  ]);
  if (isMac) step("sign the copy", "codesign", ["--sign", "-", copy]);
  return copy;
}
