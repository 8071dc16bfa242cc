import { close, closeSync, fstatSync, openSync, read, readSync } from "node:fs";
import { corrupt, fileError, ZassetsError } from "../errors.js";

/** Bytes that can be read at any position. What is returned may be shared: copy it before changing it. */
export interface ByteSource {
  /** What errors call it. */
  readonly name: string;
  readonly size: number;
  read(position: number, length: number): Buffer;
  /** Like `read`, for sources where reading waits on a disk. */
  readAsync?(position: number, length: number): Promise<Buffer>;
}

const CHUNK_BYTES = 128 * 1024;

/** The bytes from `start` up to `end`, a piece at a time. */
export function* chunksOf(source: ByteSource, start = 0, end = source.size): Generator<Buffer> {
  for (let at = start; at < end; at += CHUNK_BYTES) {
    yield source.read(at, Math.min(CHUNK_BYTES, end - at));
  }
}

/** Like `chunksOf`, without blocking. */
export async function* streamOf(source: ByteSource, start = 0, end = source.size): AsyncGenerator<Buffer> {
  for (let at = start; at < end; at += CHUNK_BYTES) {
    const length = Math.min(CHUNK_BYTES, end - at);
    yield source.readAsync ? await source.readAsync(at, length) : Buffer.from(source.read(at, length));
  }
}

/** Views any byte array as a Buffer, without copying. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** A source over bytes in memory. */
export function bufferSource(bytes: Buffer, name: string): ByteSource {
  return { name, size: bytes.length, read: (at, length) => bytes.subarray(at, at + length) };
}

/** A part of another source. */
export function sliceSource(source: ByteSource, start: number, size: number): ByteSource {
  const readAsync = source.readAsync?.bind(source);
  return {
    name: source.name,
    size,
    read: (at, length) => source.read(start + at, length),
    readAsync: readAsync && ((at, length) => readAsync(start + at, length)),
  };
}

/** A source over base64 text that decodes only the parts that are read. */
export function base64Source(text: readonly string[], name: string): ByteSource {
  const aligned = text.every((chunk) => chunk.length % 4 === 0 && !/\s/.test(chunk.slice(0, 128)));
  if (!aligned) return bufferSource(Buffer.from(text.join(""), "base64"), name);
  let size = 0;
  const chunks = text.map((chunk) => {
    const start = size;
    size += Buffer.byteLength(chunk, "base64");
    return { chunk, start, end: size };
  });
  const read = (position: number, length: number): Buffer => {
    const parts: Buffer[] = [];
    for (const { chunk, start, end } of chunks) {
      if (end <= position) continue;
      if (start >= position + length) break;
      const from = Math.max(position, start) - start;
      const to = Math.min(position + length, end) - start;
      const decoded = Buffer.from(chunk.slice(Math.floor(from / 3) * 4, Math.ceil(to / 3) * 4), "base64");
      parts.push(decoded.subarray(from % 3, (from % 3) + to - from));
    }
    const bytes = parts.length === 1 ? (parts[0] as Buffer) : Buffer.concat(parts);
    if (bytes.length !== length) throw corrupt(name, "the base64 text is damaged");
    return bytes;
  };
  return { name, size, read };
}

const openFiles = new FinalizationRegistry<number>((fd) => close(fd, () => {}));

/** An open file. Reads go on from it when its path is renamed or replaced. */
export class FileSource implements ByteSource {
  readonly name: string;
  readonly size: number;
  readonly mode: number;
  readonly #fd: number;

  constructor(path: string) {
    this.name = path;
    try {
      this.#fd = openSync(path, "r");
    } catch (error) {
      throw fileError("open", path, error);
    }
    openFiles.register(this, this.#fd, this);
    const stats = fstatSync(this.#fd);
    this.size = stats.size;
    this.mode = stats.mode & 0o7777;
    if (!stats.isFile()) {
      this.close();
      throw new ZassetsError("ERR_IO", `${path}: it is not a file. Name a file instead.`);
    }
  }

  read(position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    for (let done = 0; done < length; ) {
      const count = readSync(this.#fd, bytes, done, Math.min(length - done, 2 ** 30), position + done);
      if (count === 0) throw this.#cutOff();
      done += count;
    }
    return bytes;
  }

  readAsync(position: number, length: number): Promise<Buffer> {
    return new Promise((resolve, reject) => {
      read(this.#fd, Buffer.allocUnsafe(length), 0, length, position, (error, count, bytes) => {
        if (error) reject(fileError("read", this.name, error));
        else if (count < length) reject(this.#cutOff());
        else resolve(bytes);
      });
    });
  }

  /** Closes the file now; otherwise it closes when it is collected. */
  close(): void {
    if (openFiles.unregister(this)) closeSync(this.#fd);
  }

  #cutOff(): Error {
    return corrupt(this.name, "the file was cut off while it was open");
  }
}

/** Runs `use` on an open file, and closes it. */
export function withFile<T>(path: string, use: (file: FileSource) => T): T {
  const file = new FileSource(path);
  try {
    return use(file);
  } finally {
    file.close();
  }
}
