import { ZassetsError } from "../errors.js";
import { escapesRoot, normalizePath } from "../paths.js";
import { type FileFacts, factsOf } from "./asset.js";
import { bufferContent } from "./content.js";
import { type FileSystemLike, LookupFS, lookupOf } from "./file-system.js";

type FileData = string | Uint8Array;

/**
 * A file system in memory that can be changed.
 *
 * @example new MemoryFS({ "index.html": "<h1>Hello</h1>" })
 */
export class MemoryFS extends LookupFS {
  readonly #files = new Map<string, FileFacts>();
  #edits = 0;

  constructor(files: Record<string, FileData> | Iterable<readonly [string, FileData]> = []) {
    super();
    for (const [path, data] of Symbol.iterator in files ? files : Object.entries(files)) this.add(path, data);
  }

  /** Adds a copy of `data`, replacing any file at that path. */
  add(path: string, data: FileData, { mode = 0o644, mtime }: { mode?: number; mtime?: Date } = {}): this {
    const name = normalizePath(path);
    if (name === "" || escapesRoot(name)) {
      throw new ZassetsError("ERR_USAGE", `"${path}" is not a path for a file. Give one inside the root.`);
    }
    this.#edits++;
    this.#put(name, { content: bufferContent(Buffer.from(data)), mode, mtime });
    return this;
  }

  /** Removes a file, and tells whether it was there. */
  delete(path: string): boolean {
    this.#edits++;
    return this.#files.delete(normalizePath(path));
  }

  /** Copies in every file of another file system, replacing those at the same paths. */
  merge(other: FileSystemLike): this {
    const files = lookupOf(other);
    this.#edits++;
    for (const path of files.list()) {
      const facts = factsOf(files.open(path));
      const { mode, mtime, form } = facts;
      this.#put(path, files.fixed ? facts : { content: bufferContent(facts.content.bytes()), mode, mtime, form });
    }
    return this;
  }

  /** @internal */
  override get revision(): number {
    return this.#edits;
  }

  /** A linked file that is replaced stays hidden beneath, as in a union, since others of its pack hold its name. */
  #put(path: string, facts: FileFacts): void {
    const old = this.#files.get(path);
    const hidden = old ? [old, ...(old.hidden ?? [])].filter(({ form }) => form) : [];
    this.#files.set(path, hidden.length > 0 ? { ...facts, hidden: [...(facts.hidden ?? []), ...hidden] } : facts);
  }

  list(): string[] {
    return [...this.#files.keys()].sort();
  }

  /** @internal */
  findExact(path: string): FileFacts | undefined {
    return this.#files.get(path);
  }
}
