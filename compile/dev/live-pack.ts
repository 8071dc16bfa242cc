import { publicRegister, publicRetain } from "../../public/shared.js";
import { RETAINED_BUILDS } from "../../src/development.js";
import { messageOf } from "../../src/errors.js";
import type { FileFacts } from "../../src/fs/asset.js";
import { type FileSystem, LookupFS } from "../../src/fs/file-system.js";
import { MemoryFS } from "../../src/fs/memory-fs.js";
import type { Store } from "../../src/store.js";
import { emitStore } from "../emit/store.js";
import { type OpenBuild, runStages } from "../stages.js";
import { changedPaths, changedViews, sheetSwaps } from "./changes.js";
import { withExcerpts } from "./excerpt.js";
import { type Rebuildable, Rebuilder } from "./rebuilder.js";
import { reloadChannel } from "./reload-channel.js";

/** A pack that follows its sources. It holds the last good build. */
export interface LivePack extends FileSystem {
  /** Why the latest build failed; undefined if it did not. */
  readonly error: Error | undefined;
  /** Stops watching. The files stay readable. */
  close(): Promise<void>;
}

/** How a live pack is built, and who hears of it. */
export interface LiveJob extends Pick<Rebuildable, "open" | "persistent"> {
  /** Where each build is registered. */
  readonly namespace: string | undefined;
  /** Where the paths in its errors start from. */
  readonly cwd: string;
  /** Makes the pack. By default it is made in memory alone. */
  compile?(build: OpenBuild): Promise<Store>;
  onChange?(paths: string[]): void;
  onError(error: Error): void;
}

/** @internal */
export class Live extends LookupFS implements LivePack {
  error: Error | undefined;
  /** The last good build. */
  store: Store | undefined;
  readonly #job: LiveJob;
  readonly #rebuilder: Rebuilder;
  readonly #releases: (() => void)[] = [];
  #files: LookupFS = new MemoryFS();
  #builds = 0;
  #views: string | undefined;

  constructor(job: LiveJob) {
    super();
    this.#job = job;
    this.#rebuilder = new Rebuilder({ ...job, run: (build) => this.#build(build), fail: (error) => this.#fail(error) });
  }

  /** Runs the first build, whose failure is in `error`. */
  async start(): Promise<void> {
    if (this.#job.namespace !== undefined) publicRegister(this.#job.namespace, this.#files);
    await this.#rebuilder.start();
  }

  async close(): Promise<void> {
    await this.#rebuilder.close();
    reloadChannel.setError(this, undefined);
  }

  override get revision(): number {
    return this.#builds;
  }

  override get views(): string | undefined {
    return this.#views;
  }

  list(): string[] {
    return this.#files.list();
  }

  findExact(path: string): FileFacts | undefined {
    return this.#files.find(path);
  }

  async #build(build: OpenBuild): Promise<void> {
    const before = this.#files;
    const after = await (this.#job.compile?.(build) ?? runStages(build, emitStore, "memory"));
    const views = changedViews(before, after);
    const changed = [...changedPaths(before, after), ...views];
    this.#views = build.settings.views?.folder;
    const [isFirst, isRecovery] = [this.#builds++ === 0 && this.error === undefined, this.error !== undefined];
    this.#files = after;
    this.store = after;
    this.error = undefined;
    if (this.#job.namespace !== undefined) {
      publicRegister(this.#job.namespace, after, { replace: true });
      if (changed.length > 0 && after.archive.links?.files.some(({ folder }) => folder))
        this.#releases.push(publicRetain(before));
      if (this.#releases.length > RETAINED_BUILDS) this.#releases.shift()?.();
    }
    if (isFirst) return;
    if (changed.length > 0) reloadChannel.announce(views.length > 0 ? undefined : sheetSwaps(before, after, changed));
    reloadChannel.setError(this, undefined);
    if (changed.length > 0 || isRecovery) this.#job.onChange?.(changed);
  }

  #fail(thrown: unknown): void {
    const error = thrown instanceof Error ? thrown : new Error(messageOf(thrown));
    const isNew = error.message !== this.error?.message;
    this.error = error;
    reloadChannel.setError(this, withExcerpts(error, this.#job.cwd));
    if (isNew) this.#job.onError(error);
  }
}
