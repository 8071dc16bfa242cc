import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { Store } from "zassets";
import { Compiler, generate } from "zassets/compile";
import { afterFile } from "./after-file.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
/** The zassets under test: this checkout, or an installed copy that ZASSETS_PACKAGE names. */
export const PACKAGE = process.env.ZASSETS_PACKAGE ?? ROOT;
export const CLI = join(PACKAGE, JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).bin.zassets);

/** A new folder that holds `files`. It is removed after the test file. */
export function folder(files = {}) {
  const dir = realpathSync(mkdtempSync(join(tmpdir(), "zassets-test-")));
  afterFile(() => rmSync(dir, { recursive: true, force: true }));
  write(dir, files);
  return dir;
}

export function write(dir, files) {
  for (const [path, data] of files instanceof Map ? files : Object.entries(files)) {
    mkdirSync(dirname(join(dir, path)), { recursive: true });
    writeFileSync(join(dir, path), data);
  }
}

/** A folder with a package.json, in which zassets and `packages` are installed. `a=b` installs our `b` as `a`. */
export function project(files = {}, packages = []) {
  const dir = folder({ "package.json": '{ "type": "module" }\n', ...files });
  for (const [name, ours = name] of ["zassets", ...packages].map((each) => each.split("="))) {
    mkdirSync(dirname(join(dir, "node_modules", name)), { recursive: true });
    symlinkSync(name === "zassets" ? PACKAGE : installed(ours), join(dir, "node_modules", name));
  }
  return dir;
}

export const installed = (path) => join(ROOT, "node_modules", path);

/** The files of `files`, moved into a folder. */
export const under = (dir, files) =>
  Object.fromEntries(Object.entries(files).map(([path, data]) => [`${dir}/${path}`, data]));

export const filesIn = (dir) =>
  readdirSync(dir, { recursive: true, withFileTypes: true })
    .filter((entry) => !entry.isDirectory())
    .map((entry) => join(entry.parentPath, entry.name).slice(dir.length + 1))
    .sort();

export const read = (...parts) => readFileSync(join(...parts));

export function run(command, args, cwd, options = {}) {
  return spawnSync(command, args, {
    cwd,
    encoding: "utf8",
    maxBuffer: 2 ** 30,
    ...options,
    env: { ...process.env, ...options.env },
  });
}

/** Runs the real command. */
export const zassets = (cwd, args, options) =>
  run(process.execPath, [CLI, ...(Array.isArray(args) ? args : args.split(" "))], cwd, options);

/** Runs the real command, which has to succeed. */
export function build(cwd, args, options) {
  const result = zassets(cwd, args, options);
  if (result.status !== 0) throw new Error(`zassets ${args} exited with ${result.status}: ${result.stderr}`);
  return result;
}

/** Runs an ES module and returns what it printed. */
export function evaluate(cwd, code, flags = []) {
  const result = run(process.execPath, [...flags, "--input-type=module", "-e", code], cwd, { timeout: 60_000 });
  if (result.status !== 0) throw new Error(result.stderr || `ended by ${result.signal}`);
  return result.stdout.trim();
}

/** Starts a process that is stopped with the test. `said(pattern)` waits until it has printed a match. */
export function start(command, args, cwd, options = {}) {
  const child = spawn(command, args, { cwd, env: process.env, ...options });
  let output = "";
  for (const stream of [child.stdout, child.stderr])
    stream.on("data", (data) => {
      output += data;
    });
  const exited = once(child, "close");
  onTestFinished(() => void child.kill("SIGKILL"));
  const said = async (pattern) => {
    for (const deadline = Date.now() + 60_000; !pattern.test(output); await pause(20)) {
      if (Date.now() > deadline || child.stdout.closed) throw new Error(`Expected ${pattern}, got: ${output}`);
    }
    return pattern.exec(output)[0];
  };
  return { child, exited, said, output: () => output, url: () => said(/http:\/\/127\.0\.0\.1:\d+/) };
}

/** Starts a Node program under `zassets dev`. Both are stopped with the test. */
export function startDev(cwd, program, port = "0") {
  const options = { env: { ...process.env, PORT: port } };
  const running = start(process.execPath, [CLI, "dev", "--", process.execPath, program], cwd, options);
  onTestFinished(async () => {
    running.child.kill();
    await running.exited;
  });
  return running;
}

export const pause = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** Compiles `files` as the folder `web`, refined unless `options` say otherwise. */
export async function compile(files, { packages, outside, ...options } = {}) {
  const dir = project({ ...under("web", files), ...outside }, packages);
  mkdirSync(join(dir, "web"), { recursive: true });
  const warnings = [];
  const onWarning = ({ file, line, message }) => warnings.push(`${file}:${line}: ${message}`);
  const pack = await new Compiler({
    cwd: dir,
    refine: true,
    cache: false,
    brotli: false,
    onWarning,
    ...options,
  }).compile(["web"]);
  return { dir, pack, warnings };
}

/** Opens a zip as it is now. */
export const packIn = (dir, name = "p.zip") => Store.fromBytes(read(dir, name));

/** Does what `zassets web --refine --no-brotli -o p.zip` does, in this process, which is far faster than starting one. */
export const generateIn = (cwd, options) =>
  generate({ cwd, inputs: ["web"], refine: true, brotli: false, output: "p.zip", ...options });

/** The same, for the pack that it writes. */
export async function packed(dir, options) {
  return packIn(dir, (await generateIn(dir, options)).output);
}

/** The text of each file of a pack, by its path. */
export const textsOf = (pack) => Object.fromEntries(pack.list().map((path) => [path, pack.readText(path)]));

/** A folder of public samples beside the checkout. Tests that need one skip, saying so, where it is absent. */
export function samples(name) {
  const dir = join(ROOT, "..", "shared", name);
  return (context) => {
    context.skip(!existsSync(dir), `the public samples in ../shared/${name} are absent`);
    return dir;
  };
}

/** The path of a system program. Without it the test skips, except under CI, where it fails. */
export function needs(context, names, remedy) {
  const folders = [...process.env.PATH.split(":"), "/usr/sbin"];
  const found = [names]
    .flat()
    .flatMap((name) => (name.includes("/") ? name : folders.map((dir) => join(dir, name))))
    .find(existsSync);
  if (found) return found;
  const message = `${[names].flat().at(-1)} is not installed. ${remedy ?? "Install it with your package manager."}`;
  if (process.env.CI === "true") throw new Error(message);
  console.warn(`Skipped: ${message}`);
  context.skip(message);
}

/** Skips a test, saying so, unless the run is one that tries other runtimes and package managers. */
export function onlyEverywhere(context) {
  context.skip(
    !process.env.ZASSETS_EVERYWHERE,
    "it is about other runtimes or package managers: .ci/run installs them, and sets ZASSETS_EVERYWHERE",
  );
}

/** The texts that `make` gives for 0 to `count` - 1, joined. */
export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join("");
