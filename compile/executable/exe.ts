import { type ExecFileException, execFile } from "node:child_process";
import { chmodSync, copyFileSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { fileError, ZassetsError } from "../../src/errors.js";
import { statIfAny } from "../../src/fs/disk-content.js";
import { MemoryFS } from "../../src/fs/memory-fs.js";
import { unfinished } from "../../src/io/atomic-file.js";
import { FileSource } from "../../src/io/byte-source.js";
import { during } from "../base/activity.js";
import { realPathOf } from "../base/real-path.js";
import { WriteGuard } from "../emit/write-guard.js";
import { openBuild } from "../job/open-build.js";
import type { Summary } from "../job/summary.js";
import type { CompilerOptions } from "../options/compiler-options.js";
import { settingsOf } from "../options/settings.js";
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
  const opened = openBuild(inputs.length > 0 ? inputs : new MemoryFS(), settings, [target], options);
  const { code, read } = await bundleProgram(entry, settings.cwd);
  new WriteGuard({ cwd: settings.cwd, inputs: [entry] }).check([{ path: target, kind: "executable" }], read);
  const node = await during("writing", () => openNodeWith(startScript(code)));
  const outcome = await stuffBuild(opened, node, target, "stuffbin");
  return { output: out, ...outcome, milliseconds: Date.now() - started };
}

/** The copy is opened and its folder removed, so that nothing is left behind however the build ends. */
async function openNodeWith(script: string): Promise<FileSource> {
  const folder = mkdtempSync(join(tmpdir(), "zassets-exe-"));
  const stopping = new AbortController();
  const scratch = {
    discard(): void {
      stopping.abort();
      rmSync(folder, { recursive: true, force: true });
    },
  };
  unfinished.add(scratch);
  try {
    return new FileSource(await nodeWith(script, folder, stopping.signal));
  } catch (error) {
    throw fileError("write", folder, error);
  } finally {
    unfinished.delete(scratch);
    scratch.discard();
  }
}

/** Injects a script into a copy of Node, as a single executable application, and returns the copy's path. */
async function nodeWith(script: string, folder: string, signal: AbortSignal): Promise<string> {
  const step = (what: string, command: string, args: string[]): Promise<unknown> =>
    promisify(execFile)(command, args, { cwd: folder, signal }).catch((error: ExecFileException) => {
      const cause = `${error.stdout ?? ""}${error.stderr ?? ""}`.trim() || error.message;
      const remedy =
        "Build with an official Node binary: one that loads libnode as a shared library cannot be a single executable.";
      throw new ZassetsError("ERR_BUILD", `${process.execPath}: cannot ${what}: ${cause}\n${remedy}`);
    });
  const copy = join(folder, "node");
  writeFileSync(join(folder, "program.js"), script);
  writeFileSync(
    join(folder, "sea.json"),
    JSON.stringify({ main: "program.js", output: "sea.blob", disableExperimentalSEAWarning: true }),
  );
  await step("prepare the program", process.execPath, ["--experimental-sea-config", "sea.json"]);
  copyFileSync(process.execPath, copy);
  chmodSync(copy, 0o755);

  const isMac = process.platform === "darwin";
  if (isMac) await step("remove its signature", "codesign", ["--remove-signature", copy]);
  const postject = createRequire(import.meta.url).resolve("postject/dist/cli.js");
  await step("inject the program", process.execPath, [
    postject,
    copy,
    "NODE_SEA_BLOB",
    "sea.blob",
    "--sentinel-fuse",
    FUSE,
    "--macho-segment-name",
    "NODE_SEA",
  ]);
  if (isMac) await step("sign the copy", "codesign", ["--sign", "-", copy]);
  return copy;
}
