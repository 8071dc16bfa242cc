import type { BuildEvents, Progress } from "../compile/base/diagnostics.js";
import { type Finding, formatFinding, type Keep } from "../compile/base/finding.js";
import { formatBytes } from "../compile/base/format-bytes.js";
import { remembered } from "../compile/base/lists.js";
import type { ListedFile, Summary } from "../compile/job/summary.js";
import { count, draw, isTerminal, output, tell } from "./terminal.js";
import { warningPrinter } from "./warnings.js";

/** The flags that say how much to tell. */
export interface MessageFlags {
  log?: boolean;
  json?: boolean;
  quiet?: boolean;
}

/** Work that ends sooner needs no bar. */
const BAR_AFTER_MS = 400;
const FRAME_MS = 80;
const BAR_WIDTH = 24;
const NONE_IMMUTABLE =
  'no file is known to be immutable, so each is revalidated. If some have a content hash in their names, say so, as in --immutable "assets/**"; or set build.manifest in Vite.';

/** Shows a build as it goes: a bar at a terminal, the warnings, and the summary. */
export class Reporter {
  readonly events: BuildEvents;
  readonly #flags: MessageFlags;
  readonly #warn = warningPrinter((line) => this.#tell(line));
  #progress: (Progress & { since: number }) | undefined;
  #timer: NodeJS.Timeout | undefined;
  #drawnAt = 0;

  constructor(flags: MessageFlags) {
    this.#flags = flags;
    const isChatty = !flags.quiet && !flags.json;
    this.events = {
      onFile: flags.log ? ({ path, size }) => this.#tell(`${formatBytes(size).padStart(9)}  ${path}`) : undefined,
      onWarning: isChatty ? this.#warn : undefined,
      onProgress:
        isChatty && isTerminal(2) && process.env.TERM !== "dumb" ? (progress) => this.#advance(progress) : undefined,
    };
  }

  /** The events, with those that a config has of its own. */
  eventsWith({ onFile, onWarning, onProgress }: BuildEvents): BuildEvents {
    const both = <T>(ours?: (value: T) => void, theirs?: (value: T) => void): ((value: T) => void) | undefined =>
      ours && theirs ? (value) => [ours(value), theirs(value)] : (ours ?? theirs);
    const { events } = this;
    return {
      onFile: both(events.onFile, onFile),
      onWarning: both(events.onWarning, onWarning),
      onProgress: both(events.onProgress, onProgress),
    };
  }

  /** Takes the bar away. */
  stop(): void {
    this.#warn.flush();
    clearInterval(this.#timer);
    this.#timer = undefined;
    this.#progress = undefined;
    this.#erase();
  }

  summarize({ module, listed = [], ...summary }: Summary): void {
    this.stop();
    if (module !== undefined) output(module);
    if (this.#flags.json) (module === undefined ? output : draw)(`${JSON.stringify(summary)}\n`);
    if (this.#flags.log) for (const finding of summary.findings) tell(formatFinding(finding));
    if (this.#flags.json || this.#flags.quiet) return;
    const { files, bytesBefore, bytesAfter, packBytes, warnings, milliseconds } = summary;
    if (summary.changed && isTerminal(2)) for (const line of tableOf(listed)) tell(line);
    for (const { path, from, to } of summary.resized) tell(`resized ${path} from ${from} to ${to}`);
    if (summary.findings.length > 0) tell(countFindings(summary.findings, this.#flags.log));
    if (summary.leftOut.length > 0) tell(describeLeftOut(summary.leftOut));
    if (summary.postcss) tell(`PostCSS ran with ${summary.postcss.join(", ")} (--no-postcss turns that off)`);
    if (summary.immutable === 0) tell(NONE_IMMUTABLE);
    const { executable } = summary;
    for (const path of executable?.rebuilt ?? []) tell(`built ${path} first`);
    for (const [why, names] of groupedBy(executable?.carried ?? []))
      tell(`carried ${[...new Set(names)].join(", ")}: ${why}`);
    const ofPack = [
      count(files, "file"),
      ...(summary.immutable === undefined ? [] : [`${summary.immutable} immutable`]),
      `${formatBytes(bytesBefore)} → ${formatBytes(bytesAfter)}`,
      ...(packBytes === undefined ? [] : [`${formatBytes(packBytes)} packed`]),
    ];
    const parts = [
      ...(executable ? [formatBytes(executable.bytes)] : []),
      ...(executable?.carriedFiles ? [`${count(executable.carriedFiles, "file")} carried`] : []),
      ...(executable && files === 0 ? [] : ofPack),
      ...(warnings.length === 0 ? [] : [count(warnings.length, "warning")]),
      milliseconds < 1000 ? `${milliseconds} ms` : `${(milliseconds / 1000).toFixed(1)} s`,
    ];
    tell(`${summary.output ?? "standard output"}${summary.changed ? "" : " (up to date)"}: ${parts.join(", ")}`);
  }

  #tell(line: string): void {
    this.#erase();
    tell(line);
  }

  #advance(progress: Progress): void {
    this.#progress = { ...progress, since: this.#progress?.since ?? Date.now() };
    // The timer covers one long step; the direct call covers many short ones, which leave timers no turn.
    this.#timer ??= setInterval(() => this.#draw(), FRAME_MS).unref();
    this.#draw();
  }

  #draw(): void {
    const now = Date.now();
    if (!this.#progress || now - this.#progress.since < BAR_AFTER_MS || now - this.#drawnAt < FRAME_MS) return;
    const { stage, done, total } = this.#progress;
    const filled = Math.round((done / Math.max(total, 1)) * BAR_WIDTH);
    draw(`\r\x1b[K${stage.padEnd(6)} ${"█".repeat(filled)}${"░".repeat(BAR_WIDTH - filled)} ${done}/${total}`);
    this.#drawnAt = now;
  }

  #erase(): void {
    if (this.#drawnAt !== 0) draw("\r\x1b[K");
    this.#drawnAt = 0;
  }
}

/** Runs one job that writes files, under a reporter, and prints its summary. */
export async function reported(flags: MessageFlags, job: (events: BuildEvents) => Promise<Summary>): Promise<void> {
  const reporter = new Reporter(flags);
  reporter.summarize(await job(reporter.events).finally(() => reporter.stop()));
}

function tableOf(files: readonly ListedFile[]): string[] {
  const width = Math.min(Math.max(...files.map(({ path }) => path.length)), 56);
  return files.map(({ path, size, brotli }) => {
    const sent = brotli === undefined || brotli >= size ? "" : `  brotli ${formatBytes(brotli).padStart(8)}`;
    return `  ${path.padEnd(width)}  ${formatBytes(size).padStart(8)}${sent}`;
  });
}

function groupedBy(carried: readonly { name: string; why: string }[]): Map<string, string[]> {
  const groups = new Map<string, string[]>();
  for (const { name, why } of carried) remembered(groups, why, () => []).push(name);
  return groups;
}

/** `left alone: 3 keep their path, 1 keeps its size`. */
function countFindings(findings: readonly Finding[], isListed = false): string {
  const files = new Map<Keep, Set<string>>();
  for (const { file, keeps } of findings) remembered(files, keeps, () => new Set()).add(file);
  const counts = Array.from(
    files,
    ([keeps, { size }]) => `${size} ${size === 1 ? "keeps its" : "keep their"} ${keeps}`,
  );
  return `left alone: ${counts.join(", ")}${isListed ? "" : " (--log says why)"}`;
}

function describeLeftOut(paths: readonly string[]): string {
  const names = paths.slice(0, 5).join(", ") + (paths.length > 5 ? ` and ${paths.length - 5} more` : "");
  return `left out by the default _*, but for what is referred to: ${names} (--ignore node_modules keeps them in)`;
}
