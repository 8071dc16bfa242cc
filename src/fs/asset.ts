import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import { ZassetsError } from "../errors.js";
import { asBuffer } from "../io/byte-source.js";
import { MAX_READ_BYTES } from "../limits.js";
import type { PublicForm } from "../pack/public-form.js";
import { requireText } from "../text/encoding.js";
import { bufferContent, type Content } from "./content.js";

/** A part of a file. Both ends are included, as in HTTP and `fs.createReadStream`. */
export interface ByteRange {
  start?: number;
  end?: number;
}

/** An open file. */
export interface Asset {
  readonly path: string;
  readonly size: number;
  /** The permission bits, such as `0o644`. */
  readonly mode: number;
  /** Undefined for a file that has no time, which is the default in a pack. */
  readonly mtime?: Date | undefined;
  bytes(): Buffer;
  /** The text, decoded as its byte-order mark or declaration says, else as UTF-8. */
  text(): string;
  stream(range?: ByteRange): Readable;
  /** The bytes as gzip; undefined for a file that is not worth compressing. */
  gzipBytes(): Buffer | undefined;
}

/** The least that the `open` of your own file system has to return. */
export type AssetLike = { bytes(): Uint8Array } & Partial<Pick<Asset, "size" | "mode" | "mtime" | "stream">>;

/** All that is known of a file. It travels with the file through views and between copies of zassets. */
export interface FileFacts {
  readonly content: Content;
  readonly mode: number;
  readonly mtime?: Date | undefined;
  /** What linking made of the file. */
  readonly form?: PublicForm | undefined;
  /** The files of the same path that this one hides in a union. */
  readonly hidden?: readonly FileFacts[];
  /** Where it lies on disk. */
  readonly origin?: string;
}

const FACTS = Symbol.for("zassets.facts.v1");

class OpenFile implements Asset {
  readonly path: string;
  readonly size: number;
  readonly mode: number;
  readonly mtime: Date | undefined;
  readonly #facts: FileFacts;

  constructor(path: string, facts: FileFacts) {
    this.path = path;
    this.size = facts.content.size;
    this.mode = facts.mode;
    this.mtime = facts.mtime && new Date(facts.mtime);
    this.#facts = facts;
  }

  get [FACTS](): FileFacts {
    return this.#facts;
  }

  // Bound, so that `{ ...asset, mtime }` in a user's own file system is still an asset.
  readonly bytes = (): Buffer => this.#whole().bytes();

  readonly text = (): string => requireText(this.bytes(), this.path);

  readonly stream = ({ start = 0, end = Number.POSITIVE_INFINITY }: ByteRange = {}): Readable => {
    if (!Number.isInteger(start) || start < 0 || !(end >= start - 1)) {
      const cause = `${start} to ${end} is not a range of bytes. Give 0 <= start <= end.`;
      throw new ZassetsError("ERR_USAGE", `${this.path}: ${cause}`);
    }
    const pieces = this.#facts.content.stream(Math.min(start, this.size), Math.min(end + 1, this.size));
    return Readable.from(pieces, { objectMode: false });
  };

  readonly gzipBytes = (): Buffer | undefined => {
    const content = this.#whole();
    // A zip has already decided what is worth compressing.
    if (content.checksum !== undefined) return content.gzip?.bytes();
    const gzip = gzipSync(content.bytes());
    return gzip.length < this.size ? gzip : undefined;
  };

  #whole(): Content {
    if (this.size <= MAX_READ_BYTES) return this.#facts.content;
    const cause = `${this.size} bytes is over the 1 GiB that can be read at once. Use stream().`;
    throw new ZassetsError("ERR_LIMIT", `${this.path}: ${cause}`);
  }
}

/** Opens a file under `path`. */
export function createAsset(path: string, facts: FileFacts): Asset {
  return new OpenFile(path, facts);
}

/** What is known of an asset, ours or a user's. */
export function factsOf(asset: AssetLike): FileFacts {
  const known = (asset as { [FACTS]?: FileFacts })[FACTS];
  return known ?? { content: contentOf(asset), mode: asset.mode ?? 0o644, mtime: asset.mtime };
}

function contentOf(asset: AssetLike): Content {
  const { size } = asset;
  const stream = asset.stream?.bind(asset);
  if (size === undefined) return bufferContent(asBuffer(asset.bytes()));
  const whole = (): Content => bufferContent(asBuffer(asset.bytes()));
  return {
    size,
    bytes: () => whole().bytes(),
    chunks: () => whole().chunks(),
    stream: (start, end) => (stream && end > start ? stream({ start, end: end - 1 }) : whole().stream(start, end)),
  };
}
