import type { Hash } from "node:crypto";

/** Node's `createHash`. Loading `node:crypto` takes longer than opening a pack, and a linked pack seldom needs it. */
export function createHash(algorithm: string): Hash {
  return process.getBuiltinModule("node:crypto").createHash(algorithm);
}
