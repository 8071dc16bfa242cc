import {
  closeSync,
  fchmodSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  renameSync,
  rmSync,
  writeSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { codeOf, fileError } from "./errors.js";

const TEMPORARY_NAME = /^\.zassets-(\d+)-\w+\.tmp$/;

/** A fresh name beside `path`, so that renaming it to `path` is atomic. */
export function temporaryNameBeside(path: string): string {
  return join(dirname(path), `.zassets-${process.pid}-${Math.random().toString(36).slice(2)}.tmp`);
}

/** The process that made a temporary name; undefined for any other name. */
export function ownerOfTemporary(name: string): number | undefined {
  const pid = TEMPORARY_NAME.exec(name)?.[1];
  return pid === undefined ? undefined : Number(pid);
}

/** Removes the temporary files that this user's killed processes have left in a folder. */
export function removeAbandoned(folder: string): void {
  try {
    for (const name of readdirSync(folder)) {
      const [owner, path] = [ownerOfTemporary(name), join(folder, name)];
      if (owner === undefined || isRunning(owner)) continue;
      if (lstatSync(path).uid === (process.geteuid?.() ?? 0)) rmSync(path, { recursive: true, force: true });
    }
  } catch {
    // They are harmless, and never packed.
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) !== "ESRCH";
  }
}

const unfinished = new Set<AtomicFile>();

/** Removes every file that is still being written, for a process that is about to end. */
export function discardUnfinished(): void {
  for (const file of unfinished) file.discard();
}

/** A file that is written under a temporary name and appears whole, or not at all. */
export class AtomicFile {
  readonly path: string;
  readonly temporary: string;
  size = 0;
  #fd: number | undefined;

  /** `mode` is set exactly; without it the umask decides. */
  constructor(path: string, mode?: number) {
    this.path = path;
    this.temporary = temporaryNameBeside(path);
    this.#attempt(() => {
      mkdirSync(dirname(path), { recursive: true });
      this.#fd = openSync(this.temporary, "wx");
      unfinished.add(this);
      if (mode !== undefined) fchmodSync(this.#fd, mode);
    });
  }

  write(data: Uint8Array | string): void {
    const bytes = typeof data === "string" ? Buffer.from(data) : data;
    this.#attempt(() => {
      for (let done = 0; done < bytes.length; ) done += writeSync(this.#fd as number, bytes, done);
    });
    this.size += bytes.length;
  }

  commit(): void {
    this.#attempt(() => {
      this.#close();
      renameSync(this.temporary, this.path);
    });
  }

  /** Removes what was written. It does nothing after `commit`. */
  discard(): void {
    this.#close();
    try {
      rmSync(this.temporary, { force: true });
    } catch {
      // The folder that could not be written to cannot be tidied either.
    }
  }

  #close(): void {
    const fd = this.#fd;
    this.#fd = undefined;
    unfinished.delete(this);
    if (fd !== undefined) closeSync(fd);
  }

  #attempt(step: () => void): void {
    try {
      step();
    } catch (error) {
      this.discard();
      throw fileError("write", this.path, error);
    }
  }
}

/** Writes `pieces` to `path` through a temporary name. */
export function writeAtomically(path: string, pieces: Iterable<Uint8Array | string>, mode?: number): void {
  const file = new AtomicFile(path, mode);
  try {
    for (const piece of pieces) file.write(piece);
  } catch (error) {
    file.discard();
    throw error;
  }
  file.commit();
}
