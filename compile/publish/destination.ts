import { bufferContent, type Content } from "../../src/fs/content.js";
import { CACHING } from "../../src/http/resource.js";

/** A file to publish. */
export interface Upload {
  /** Its path at the destination. */
  readonly key: string;
  readonly content: Content;
  readonly type: string;
  readonly cacheControl: string;
}

/** The endings of the compressed forms that a static server looks for beside a file. */
export const SIBLINGS = [".gz", ".br"] as const;

/** One of those. */
export type Sibling = (typeof SIBLINGS)[number];

/** A file that is at the destination. */
export interface Present {
  readonly size: number;
  /** Whether it has these bytes. A wrong "no" costs only an upload. */
  holds(content: Content): boolean;
}

/** A folder or a bucket. */
export interface Destination {
  /** Every file, or those in a folder, which ends in a slash. */
  list(folder?: string): Promise<Map<string, Present>>;
  /** A file as it is there, in memory. Undefined where there is none. */
  read(key: string): Promise<Upload | undefined>;
  /** Refuses keys that cannot be put beside those that are there. */
  checkRoom?(keys: readonly string[], present: ReadonlyMap<string, Present>): void;
  /** The file appears whole, or not at all. `siblings` are the compressed forms beside it that are ours to write. */
  put(upload: Upload, siblings?: readonly Sibling[]): Promise<void>;
  remove(key: string, siblings: readonly Sibling[]): Promise<void>;
  close(): void;
}

/** One of our own records, as a file to publish. */
export function jsonUpload(key: string, value: unknown): Upload {
  const content = bufferContent(Buffer.from(`${JSON.stringify(value, undefined, 1)}\n`));
  return { key, content, type: "application/json", cacheControl: CACHING.revalidate };
}

/** How many files are sent or deleted at a time. */
export const AT_ONCE = 16;
