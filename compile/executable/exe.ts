import { type ExecFileException, execFile } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { fileError, ZassetsError } from "../../src/errors.js";
import { statIfAny } from "../../src/fs/disk-content.js";
import { MemoryFS } from "../../src/fs/memory-fs.js";
import { unfinished } from "../../src/io/atomic-file.js";
import { FileSource } from "../../src/io/byte-source.js";
import { CARRIED_ASSET, HASH_ASSET, IMPORTER } from "../../src/wio/carried.js";
import { during } from "../base/activity.js";
import { realPathOf } from "../base/real-path.js";
import { WriteGuard } from "../emit/write-guard.js";
import { openBuild } from "../job/open-build.js";
import type { Summary } from "../job/summary.js";
import type { CompilerOptions } from "../options/compiler-options.js";
import { type Settings, settingsOf } from "../options/settings.js";
import { bundleProgram } from "./bundle-program.js";
import { Cargo } from "./cargo.js";
import { withFreshPacks } from "./fresh-packs.js";
import { type NodeBinary, nodeBinaryOf } from "./node-binary.js";
import { startScript } from "./start.js";
import { stuffBuild } from "./stuff.js";

/** What `exe` makes, and of what. */
export interface ExeOptions extends CompilerOptions {
  program: string;
  out: string;
  inputs: readonly string[];
  /** The Node binary to inject into. The default is the one that is running. */
  node?: string | undefined;
  /** Files, folders and packages to carry, beside those that are seen to need it. */
  carry?: readonly string[] | undefined;
  /** Packages to load from beside the executable. */
  external?: readonly string[] | undefined;
}

/** What goes into which Node. */
interface Payload {
  readonly script: string;
  readonly carried: Buffer | undefined;
  readonly binary: NodeBinary;
}

/** The text in Node's binary that postject flips, so that Node looks for an injected program. */
const FUSE = "NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2";

/** Makes one executable of the running Node, a program, and a pack of its inputs. */
export async function makeExecutable(all: ExeOptions): Promise<Summary> {
  const { program, out, inputs, node: given, carry = [], external = [], ...options } = all;
  const started = Date.now();
  const settings = settingsOf(options);
  const binary = nodeBinaryOf(given, settings.cwd);
  const [entry, target] = [realPathOf(resolve(settings.cwd, program)), resolve(settings.cwd, out)];
  if (!statIfAny(entry)?.isFile())
    throw new ZassetsError("ENOENT", `${program}: no such file. Name the program's TypeScript or JavaScript entry.`);
  const opened = openBuild(inputs.length > 0 ? inputs : new MemoryFS(), settings, [target], options);
  const cargo = new Cargo(binary, settings.cwd, entry, target, external);
  // A file that is named comes before its folder, which would warn of leaving it out.
  for (const name of carry.toSorted().reverse()) await cargo.addNamed(name);
  const { code, read, warnings, rebuilt } = await withFreshPacks(settings.cwd, options, () =>
    bundleProgram(entry, settings.cwd, cargo),
  );
  for (const warning of warnings) opened.diagnostics.warn(warning);
  const files = cargo.files();
  const used = [...read, ...files.values(), resolve(settings.cwd, binary.name)];
  new WriteGuard({ cwd: settings.cwd, inputs: [entry], read: used }).check([{ path: target, kind: "executable" }]);
  if (binary.system.platform === "darwin" && process.platform !== "darwin") {
    opened.diagnostics.warn({
      file: out,
      message: "macOS runs it only once it is signed there. See docs/reference/executables.md in the package.",
      isAdvice: true,
    });
  }
  const carried = cargo.isEmpty ? undefined : await zipOf(files, settings);
  const payload = { script: startScript(code, carried !== undefined), carried, binary };
  const node = await during("writing", () => openNodeWith(payload));
  const outcome = await stuffBuild(opened, node, target, "stuffbin");
  const executable = { bytes: statSync(target).size, carriedFiles: files.size, carried: cargo.describe(), rebuilt };
  return { output: out, ...outcome, executable, milliseconds: Date.now() - started };
}

/** The copy is opened and its folder removed, so that nothing is left behind however the build ends. */
async function openNodeWith(payload: Payload): Promise<FileSource> {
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
    return new FileSource(await nodeWith(payload, folder, stopping.signal));
  } catch (error) {
    throw fileError("write", folder, error);
  } finally {
    unfinished.delete(scratch);
    scratch.discard();
  }
}

/** Injects a script into a copy of Node, as a single executable application, and returns the copy's path. */
async function nodeWith({ script, carried, binary }: Payload, folder: string, signal: AbortSignal): Promise<string> {
  const step = (what: string, command: string, args: string[]): Promise<unknown> =>
    promisify(execFile)(command, args, { cwd: folder, signal }).catch((error: ExecFileException) => {
      const cause = `${error.stdout ?? ""}${error.stderr ?? ""}`.trim() || error.message;
      const remedy =
        "Build with an official Node binary: one that loads libnode as a shared library cannot be a single executable.";
      throw new ZassetsError("ERR_BUILD", `${binary.name}: cannot ${what}: ${cause}\n${remedy}`);
    });
  const copy = join(folder, "node");
  writeFileSync(join(folder, "program.js"), script);
  if (carried) {
    writeFileSync(join(folder, "carried.zip"), carried);
    writeFileSync(join(folder, "carried.hash"), createHash("sha256").update(carried).digest("hex").slice(0, 16));
  }
  writeFileSync(
    join(folder, "sea.json"),
    JSON.stringify({
      main: "program.js",
      output: "sea.blob",
      disableExperimentalSEAWarning: true,
      ...(carried && { assets: { [CARRIED_ASSET]: "carried.zip", [HASH_ASSET]: "carried.hash" } }),
    }),
  );
  await step("prepare the program", process.execPath, ["--experimental-sea-config", "sea.json"]);
  writeFileSync(copy, binary.bytes);
  chmodSync(copy, 0o755);

  const isMac = process.platform === "darwin" && binary.system.platform === "darwin";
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

/** A pack of files on disk, each at the path that it is given. */
async function zipOf(files: ReadonlyMap<string, string>, { cwd, cache, cacheDir }: Settings): Promise<Buffer> {
  const [{ runStages }, { pack }] = await Promise.all([import("../stages.js"), import("../pack/pack.js")]);
  const inputs = new MemoryFS({ [IMPORTER]: "module.exports = (specifier) => import(specifier);\n" });
  for (const [path, origin] of files) inputs.add(path, readFileSync(origin), { mode: statSync(origin).mode & 0o777 });
  const settings = settingsOf({ cwd, cache, cacheDir, ignore: [], dotfiles: true, brotli: false });
  const blocks: Buffer[] = [];
  await runStages(openBuild(inputs, settings, [], {}), (contents, build) =>
    pack(contents, build, (block) => blocks.push(block)),
  );
  return Buffer.concat(blocks);
}
