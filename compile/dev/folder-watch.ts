import { once } from "node:events";
import type { Stats } from "node:fs";
import { basename, join } from "node:path";
import { type FSWatcher, watch } from "chokidar";
import { statIfAny } from "../../src/fs/disk-content.js";

/** Watches a changing set of folders, each without its subfolders. One watch serves all the files of a folder. */
export class FolderWatch {
  readonly #persistent: boolean;
  readonly #onEvent: (path: string) => void;
  readonly #onError: (error: unknown) => void;
  #watcher: FSWatcher | undefined;
  #identity = "";

  constructor(persistent: boolean, onEvent: (path: string) => void, onError: (error: unknown) => void) {
    this.#persistent = persistent;
    this.#onEvent = onEvent;
    this.#onError = onError;
  }

  /** Tells whether the set has changed. If so, something may have happened in a new folder before it was watched. */
  async watchOnly(folders: ReadonlySet<string>): Promise<boolean> {
    // A folder that was deleted and made again is another folder.
    const stamps = [...folders].sort().map((folder) => [folder, statIfAny(folder)] as const);
    const identity = JSON.stringify(stamps.map(([folder, stats]) => [folder, stats?.ino, stats?.birthtimeMs]));
    if (identity === this.#identity) return false;
    this.#identity = identity;
    // chokidar shares one handle for each path, so the old watcher has to let go of a replaced folder first.
    await this.close();
    const present = stamps.flatMap(([folder, stats]) => (stats ? folder : []));
    // A folder's events cover its files. Polling a folder does not show a file that is saved in place.
    const ignored = (path: string, stats?: Stats): boolean => {
      if (folders.has(join(path))) return false;
      return !this.#watcher?.options.usePolling || stats?.isDirectory() === true;
    };
    const watcher = watch(present, {
      depth: 0,
      ignoreInitial: true,
      atomic: false,
      persistent: this.#persistent,
      ignored,
      ignorePermissionErrors: true,
    });
    this.#watcher = watcher;
    watcher.on("error", this.#onError).on("raw", (_event, name, details) => {
      const folder = (details as { watchedPath?: string }).watchedPath;
      // Polling gives the whole path, and no folder.
      const path = name && folder ? join(folder, basename(name)) : name || folder;
      if (path) this.#onEvent(path);
    });
    if (present.length > 0) await once(watcher, "ready").catch(() => {});
    return true;
  }

  async close(): Promise<void> {
    await this.#watcher?.close();
  }
}
