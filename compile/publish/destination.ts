import type { Content } from "../../src/fs/content.js";

/** A file to publish. */
export interface Upload {
  /** Its path at the destination. */
  readonly key: string;
  readonly content: Content;
  readonly type: string;
  readonly cacheControl: string;
  /** Whether `.br` and `.gz` files may be written beside it. */
  readonly withSiblings: boolean;
}

/** A file that is at the destination. */
export interface Present {
  readonly size: number;
  /** Whether it has these bytes. A wrong "no" costs only an upload. */
  holds(content: Content): boolean;
}

/** A folder or a bucket. */
export interface Destination {
  list(): Promise<Map<string, Present>>;
  read(key: string): Promise<Buffer>;
  /** The file appears whole, or not at all. */
  put(upload: Upload): Promise<void>;
  remove(key: string, withSiblings: boolean): Promise<void>;
  close(): void;
}
