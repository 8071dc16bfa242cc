import { createHash } from "node:crypto";
import type { Content } from "../../src/fs/content.js";
import type { SumAlgorithm } from "../../src/pack/sum-table.js";

/** Hashes with one algorithm, to lower-case hex. */
export interface Hasher {
  readonly algorithm: SumAlgorithm;
  ofBytes(bytes: Uint8Array | string): string;
  /** Each content is hashed once. */
  ofContent(content: Content): string;
}

type HashChunks = (chunks: Iterable<Uint8Array>) => string;

/** Makes a hasher. */
export async function hasherFor(algorithm: SumAlgorithm): Promise<Hasher> {
  const hash = algorithm === "xxh64" ? await xxh64() : withNode(algorithm);
  const known = new WeakMap<Content, string>();
  return {
    algorithm,
    ofBytes: (bytes) => hash([typeof bytes === "string" ? Buffer.from(bytes) : bytes]),
    ofContent(content) {
      const hex = known.get(content) ?? hash(content.chunks());
      known.set(content, hex);
      return hex;
    },
  };
}

function withNode(algorithm: string): HashChunks {
  return (chunks) => {
    const state = createHash(algorithm);
    for (const chunk of chunks) state.update(chunk);
    return state.digest("hex");
  };
}

async function xxh64(): Promise<HashChunks> {
  const { create64 } = await (await import("xxhash-wasm")).default();
  return (chunks) => {
    const state = create64();
    for (const chunk of chunks) state.update(chunk);
    return state.digest().toString(16).padStart(16, "0");
  };
}

/** What stands for a member's hash in the files of a cycle while the cycle is hashed. */
export function placeholderHash(index: number, length: number): string {
  return index.toString(16).padStart(length, "0");
}

/** The hashes of a cycle's members, from the hashes of their bytes with placeholders for each other's. */
export function cycleHashes(drafts: readonly string[], hasher: Hasher): string[] {
  const group = hasher.ofBytes(drafts.join("\n"));
  return drafts.map((_, index) => hasher.ofBytes(`${group}\n${index}`));
}
