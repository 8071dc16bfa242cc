import { ZassetsError } from "../errors.js";
import type { Content } from "../fs/content.js";
import { MIB } from "../limits.js";

/** What each kept body costs beyond its bytes, so that empty ones count too. */
const OVERHEAD_BYTES = 512;

// A Map keeps the order of insertion, so its first key is the least recently used.
const bodies = new Map<Content, Buffer>();
let newest: Content | undefined;
let keptBytes = 0;
let limit = 64 * MIB;

/** Sets how many bytes of served bodies this process keeps in memory. The default is 64 MiB. */
export function setBodyCacheSize(bytes: number): void {
  if (!(bytes >= 0)) throw new ZassetsError("ERR_USAGE", `setBodyCacheSize needs a number of bytes, not ${bytes}.`);
  limit = bytes;
  evict();
}

/** The bytes of a small content, shared between responses. */
export function bodyOf(content: Content): Buffer {
  let body = bodies.get(content);
  if (body && content === newest) return body;
  if (body) {
    bodies.delete(content);
  } else {
    body = content.bytes();
    keptBytes += body.length + OVERHEAD_BYTES;
  }
  bodies.set(content, body);
  newest = content;
  if (keptBytes > limit) evict();
  return body;
}

function evict(): void {
  for (const [content, body] of bodies) {
    if (keptBytes <= limit) return;
    bodies.delete(content);
    keptBytes -= body.length + OVERHEAD_BYTES;
  }
}
