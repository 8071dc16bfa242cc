// What every benchmark needs: a place to work, ways to time things in turns, and a table to print.
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

export const BENCH = fileURLToPath(new URL(".", import.meta.url));
export const ROOT = dirname(BENCH);
export const CLI = join(ROOT, JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).bin.zassets);
export const ROUNDS = Number(process.env.ROUNDS ?? 5);

// Node reads these certificates at every start, which would add the same to both sides and flatter each ratio.
delete process.env.NODE_EXTRA_CA_CERTS;

const scratch = mkdtempSync(join(tmpdir(), "zassets-bench-"));
process.on("exit", () => rmSync(scratch, { recursive: true, force: true }));

/** A new project that holds `files`, and in which zassets and `packages` are installed. */
export function workspace(files = {}, packages = []) {
  const dir = mkdtempSync(join(scratch, "w"));
  for (const [path, data] of Object.entries({ "package.json": '{"type":"module"}', ...files })) {
    mkdirSync(dirname(join(dir, path)), { recursive: true });
    writeFileSync(join(dir, path), data);
  }
  for (const name of ["zassets", ...packages]) {
    mkdirSync(dirname(join(dir, "node_modules", name)), { recursive: true });
    symlinkSync(name === "zassets" ? ROOT : join(ROOT, "node_modules", name), join(dir, "node_modules", name));
  }
  return dir;
}

/** Runs a program, which has to succeed, and returns its output and its time in milliseconds. */
export function run(cwd, command, args, env) {
  const started = performance.now();
  const result = spawnSync(command, args, {
    cwd,
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    env: { ...process.env, ...env },
  });
  const ms = performance.now() - started;
  if (result.error?.code === "ENOENT")
    throw new Error(`This benchmark needs ${command}. Install it with your package manager.`);
  if (result.status !== 0) throw new Error(`${command} ${args.join(" ")} failed: ${result.stderr}${result.stdout}`);
  return { ms, stdout: result.stdout, stderr: result.stderr };
}

export const node = (cwd, ...args) => run(cwd, process.execPath, args);
export const zassets = (cwd, args) => node(cwd, CLI, ...args.split(" "));

/** Runs Node, and adds the most memory that it held, in megabytes. */
export function nodeWithPeak(cwd, ...args) {
  const result = node(cwd, "--require", join(BENCH, "report-peak.cjs"), ...args);
  return { ...result, peakMb: Number(/peak (\d+)/.exec(result.stderr)[1]) / 1000 };
}

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** Runs the contestants in turns, after one round to warm up, and returns the median of each. */
export async function inTurns(contestants, rounds = ROUNDS) {
  const results = Object.fromEntries(Object.keys(contestants).map((name) => [name, []]));
  for (let round = -1; round < rounds; round++) {
    for (const [name, measure] of Object.entries(contestants)) {
      const value = await measure();
      if (round >= 0) results[name].push(value);
    }
  }
  return Object.fromEntries(Object.entries(results).map(([name, values]) => [name, median(values)]));
}

const shown = (value, unit) => `${Math.round(value).toLocaleString("en")} ${unit}`;
const verdict = (value, { atMost, atLeast }) => {
  if (atMost !== undefined) return `at most ${atMost}: ${value <= atMost ? "met" : "**missed**"}`;
  return atLeast === undefined ? "" : `at least ${atLeast}: ${value >= atLeast ? "met" : "**missed**"}`;
};

export function heading() {
  console.log("| Work | zassets | Peer | Ratio | Target |\n| --- | --- | --- | --- | --- |");
}

/** Prints a row whose target is a ratio to a peer. */
export function compare(work, ours, peerName, theirs, unit, target = {}) {
  const ratio = ours / theirs;
  console.log(
    `| ${work} | ${shown(ours, unit)} | ${peerName}: ${shown(theirs, unit)} | ${ratio.toFixed(2)} | ${verdict(ratio, target)} |`,
  );
}

/** Prints a row whose target is the figure itself. */
export function state(work, value, unit, target = {}) {
  console.log(`| ${work} | ${shown(value, unit)} | | | ${verdict(value, target)} |`);
}
