import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Tinypool } from "tinypool";
import { fingerprint } from "../base/disk.js";
import type { ScriptRecord } from "../base/facts.js";
import { distFolder } from "../base/version.js";
import type { Scan } from "../references/reference.js";
import type { Source } from "../syntax/read-script.js";
import type { PageOutcome, PageTask } from "./html/minify-page.js";
import type { SvgOutcome } from "./svg/minify.js";
import type { Work } from "./worker.js";
import work from "./worker.js";

const MOST_IN_HAND = 3;

/** How work of one kind is shared out. Each item counts as 1, unless it is weighed. */
interface Sharing<T> {
  readonly batchSize: number;
  readonly worthAThread: number;
  /** How many batches another thread holds, so that it does not wait while this one is busy. */
  readonly inHand?: number;
  weightOf?(item: T): number;
}

/** Parses scripts and pages, and minifies pages and SVGs: on this thread and, where that repays starting them, on others. */
export class Workers {
  readonly readWhole: (script: Source) => Promise<ScriptRecord>;
  readonly minifySvg: (svg: string) => Promise<SvgOutcome>;
  readonly #minifyPage: (page: PageTask) => Promise<PageOutcome>;
  readonly #scanPage: (html: string) => Promise<Scan>;
  /** The scans that came with minified pages, by the fingerprint of their text. */
  readonly #scans = new Map<string, Scan>();
  readonly #jobs: number;
  #pool: Tinypool | undefined;

  constructor(jobs: number) {
    this.#jobs = jobs;
    this.readWhole = this.#queue((scripts: Source[]) => ({ scripts }), {
      batchSize: 40_000,
      worthAThread: 600_000,
      // One script may be half of all the work.
      inHand: 1,
      weightOf: ({ code }) => code.length,
    });
    this.minifySvg = this.#queue((svgs: string[]) => ({ svgs }), { batchSize: 32, worthAThread: 200 });
    this.#minifyPage = this.#queue((pages: PageTask[]) => ({ pages }), { batchSize: 4, worthAThread: 40 });
    this.#scanPage = this.#queue((toScan: string[]) => ({ toScan }), { batchSize: 4, worthAThread: 40 });
  }

  async minifyPage(task: PageTask): Promise<PageOutcome> {
    const outcome = await this.#minifyPage(task);
    if (outcome.page !== undefined && outcome.scan) this.#scans.set(fingerprint(outcome.page), outcome.scan);
    return outcome;
  }

  async scanPage(html: string): Promise<Scan> {
    const key = fingerprint(html);
    const known = this.#scans.get(key);
    this.#scans.delete(key);
    return known ?? this.#scanPage(html);
  }

  async close(): Promise<void> {
    await this.#pool?.destroy();
  }

  /** Makes a function that adds an item to a queue, from which each thread takes batches. */
  #queue<T, R>(
    asWork: (items: T[]) => Work,
    { batchSize, worthAThread, inHand = MOST_IN_HAND, weightOf = () => 1 }: Sharing<T>,
  ): (item: T) => Promise<R> {
    const waiting: { item: T; resolve(outcome: R): void; reject(error: unknown): void }[] = [];
    let [isWorkingHere, threads, weightWaiting] = [false, 0, 0];

    const takeBatch = (): typeof waiting => {
      let [count, weight] = [0, 0];
      for (const { item } of waiting) {
        if (weight >= batchSize) break;
        [count, weight] = [count + 1, weight + weightOf(item)];
      }
      weightWaiting -= weight;
      return waiting.splice(0, count);
    };

    const drain = async (run: (batch: Work) => Promise<unknown>): Promise<void> => {
      while (waiting.length > 0) {
        const tasks = takeBatch();
        try {
          const outcomes = (await run(asWork(tasks.map(({ item }) => item)))) as R[];
          for (const [index, task] of tasks.entries()) task.resolve(outcomes[index] as R);
        } catch (error) {
          for (const task of tasks) task.reject(error);
        }
      }
    };
    const workHere = async (): Promise<void> => {
      isWorkingHere = true;
      // Between batches, the other threads' results are taken and their next batches sent.
      while (waiting.length > 0) await drain((batch) => new Promise(setImmediate).then(() => work(batch)));
      isWorkingHere = false;
    };
    const workInThread = async (): Promise<void> => {
      threads++;
      await Promise.all(
        Array.from({ length: inHand }, () => drain((batch) => this.#threads().then((pool) => pool.run(batch)))),
      );
      threads--;
    };

    return (item) =>
      new Promise((resolve, reject) => {
        waiting.push({ item, resolve, reject });
        weightWaiting += weightOf(item);
        if (!isWorkingHere) void workHere();
        const isWorthIt = weightWaiting >= worthAThread * (threads + 1);
        if (isWorthIt && threads < this.#jobs - 1 && existsSync(workerFile())) void workInThread();
      });
  }

  async #threads(): Promise<Tinypool> {
    const { Tinypool } = await import("tinypool");
    const threads = {
      minThreads: 0,
      maxThreads: this.#jobs - 1,
      concurrentTasksPerWorker: MOST_IN_HAND,
      idleTimeout: 60_000,
    };
    this.#pool ??= new Tinypool({
      ...threads,
      filename: workerFile(),
      execArgv: [],
      // The parser of scripts is given as deep a tree here as on the main thread.
      resourceLimits: { maxYoungGenerationSizeMb: 48, stackSizeMb: 8 },
    });
    return this.#pool;
  }
}

/** It is absent where a program has bundled zassets. */
function workerFile(): string {
  return join(distFolder(), "worker.js");
}
