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
import { codeOf, fileError } from "../errors.js";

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

/** Whether a name is that of a temporary file whose process has ended. */
export function isAbandoned(name: string): boolean {
  const owner = ownerOfTemporary(name);
  return owner !== undefined && !isRunning(owner);
}

/** Removes the temporary files that this user's killed processes have left in a folder. */
export function removeAbandoned(folder: string): void {
  try {
    for (const name of readdirSync(folder).filter(isAbandoned)) {
      const path = join(folder, name);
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

/** What has to be removed if the process is interrupted. */
export const unfinished = new Set<{ discard(): void }>();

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

  /** `mode` is set exactly; without it the umask decides. `near` is a path in the folder where it waits. */
  constructor(path: string, mode?: number, near = path) {
    this.path = path;
    this.temporary = temporaryNameBeside(near);
    this.#attempt(() => {
      mkdirSync(dirname(near), { recursive: true });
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

  /** Closes the file, so that any number of them can wait for `commit`. */
  end(): void {
    this.#attempt(() => this.#close());
  }

  commit(): void {
    this.end();
    this.#attempt(() => renameSync(this.temporary, this.path));
    unfinished.delete(this);
  }

  /** Removes what was written. It does nothing after `commit`. */
  discard(): void {
    if (!unfinished.delete(this)) return;
    try {
      this.#close();
      rmSync(this.temporary, { force: true });
    } catch {
      // The folder that could not be written to cannot be tidied either.
    }
  }

  #close(): void {
    const fd = this.#fd;
    this.#fd = undefined;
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
