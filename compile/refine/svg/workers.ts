import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import type { Tinypool } from "tinypool";
import { distFolder } from "../../base/version.js";
import type { SvgOutcome } from "./minify.js";

interface Task {
  svg: string;
  resolve(outcome: SvgOutcome): void;
  reject(error: unknown): void;
}

/** A thread takes about as long to load svgo as this many icons take to minify. */
const WORTH_A_THREAD = 200;
const BATCH_SIZE = 32;

/** Shares out the work that is heavy in JavaScript, between this thread and up to `jobs - 1` others. */
export class Workers {
  readonly #jobs: number;
  readonly #waiting: Task[] = [];
  #pool: Tinypool | undefined;
  #isWorking = false;
  #threadsWorking = 0;

  constructor(jobs: number) {
    this.#jobs = jobs;
  }

  minifySvg(svg: string): Promise<SvgOutcome> {
    return new Promise((resolve, reject) => {
      this.#waiting.push({ svg, resolve, reject });
      if (!this.#isWorking) void this.#workHere();
      const isWorthIt = this.#waiting.length >= WORTH_A_THREAD * (this.#threadsWorking + 1);
      if (isWorthIt && this.#threadsWorking < this.#jobs - 1 && existsSync(workerFile())) void this.#workInThread();
    });
  }

  async close(): Promise<void> {
    await this.#pool?.destroy();
  }

  async #workHere(): Promise<void> {
    this.#isWorking = true;
    await this.#drain(async (batch) => {
      // Between batches, the threads' results are taken in and they are given more.
      await new Promise(setImmediate);
      return (await import("./minify.js")).default(batch);
    });
    this.#isWorking = false;
    if (this.#waiting.length > 0) void this.#workHere();
  }

  async #workInThread(): Promise<void> {
    this.#threadsWorking++;
    // Without waiting, so that the thread starts while this one is still reading files.
    const { Tinypool } = createRequire(import.meta.url)("tinypool") as typeof import("tinypool");
    const threads = { minThreads: 0, maxThreads: this.#jobs - 1, concurrentTasksPerWorker: 3, idleTimeout: 60_000 };
    this.#pool ??= new Tinypool({
      ...threads,
      filename: workerFile(),
      execArgv: [],
      resourceLimits: { maxYoungGenerationSizeMb: 48 },
    });
    const pool = this.#pool;
    const run = (batch: string[]): Promise<SvgOutcome[]> => pool.run(batch);
    // Several batches are in flight, so that the thread is not idle while this one is busy.
    await Promise.all([this.#drain(run), this.#drain(run), this.#drain(run)]);
    this.#threadsWorking--;
  }

  async #drain(run: (batch: string[]) => Promise<SvgOutcome[]>): Promise<void> {
    while (this.#waiting.length > 0) {
      const tasks = this.#waiting.splice(0, BATCH_SIZE);
      try {
        const outcomes = await run(tasks.map((task) => task.svg));
        for (const [index, task] of tasks.entries()) task.resolve(outcomes[index]);
      } catch (error) {
        for (const task of tasks) task.reject(error);
      }
    }
  }
}

function workerFile(): string {
  return join(distFolder(), "worker.js");
}
