import { hash } from "node:crypto";
import { resolve } from "node:path";
import { deflateRawSync } from "node:zlib";
import { bufferContent, type Content } from "../../src/fs/content.js";
import { MIB } from "../../src/limits.js";
import { fingerprint } from "../base/disk.js";
import { remembered } from "../base/lists.js";
import { openPack } from "../collect/open-pack.js";
import { languageOf } from "../references/scanner.js";
import type { LinkNeeds } from "./needs.js";
import type { Node } from "./node.js";

/** A `dcz` body begins with this, and then the SHA-256 of its dictionary. */
const MAGIC = Buffer.from("5e2a4d1820000000", "hex");
const HEADER_BYTES = MAGIC.length + 32;
/** Above this, the window that level 19 uses no longer spans both versions. */
const LARGEST_BYTES = 8 * MIB;

/** Gives each script and sheet with a hashed name the key that it has in every release. */
export function giveKeys(nodes: readonly Node[]): void {
  const taken = new Set<string>();
  for (const node of nodes) {
    const language = languageOf(node.file.path);
    if (node.inFolder || (language !== "script" && language !== "css")) continue;
    let key = node.file.identity ?? node.file.path;
    do key = fingerprint(key).slice(0, 8);
    while (taken.has(key));
    taken.add(key);
    node.key = key;
  }
}

/** For each file that has changed, its deltas from the earlier releases, by the SHA-256 of their dictionaries. */
export async function deltasOf(
  nodes: readonly Node[],
  { settings, disk, cache, diagnostics }: LinkNeeds,
): Promise<Map<Node, Map<string, Content>>> {
  const deltas = new Map<Node, Map<string, Content>>();
  for (const name of settings.previous) {
    const path = resolve(settings.cwd, name);
    const earlier = openPack(path);
    // A module's zip may lie beside it.
    if (path.endsWith(".zip")) disk.ask(["file", path]);
    else disk.doubt();
    const byKey = new Map(earlier.archive.links?.files.flatMap(({ key, path }) => (key ? [[key, path]] : [])));
    if (byKey.size === 0)
      diagnostics.warn({
        file: name,
        message:
          "it was built without --deltas, so no browser holds its files as dictionaries. Deltas begin with the next release.",
        isAdvice: true,
      });

    for (const node of nodes.filter(({ key }) => key)) {
      const before = earlier.find(byKey.get(node.key as string) ?? node.file.path)?.form?.content.bytes();
      const after = node.publicContent.bytes();
      if (!before?.length || before.equals(after) || after.length > LARGEST_BYTES) continue;
      const body = await cache.remember(
        () => ["dcz", fingerprint(before), fingerprint(after)],
        disk,
        () => encodeDelta(after, before),
      );
      if (body.length < deflateRawSync(after).length)
        remembered(deltas, node, () => new Map()).set(hash("sha256", before), bufferContent(body));
    }
  }
  return deltas;
}

let loading: Promise<typeof import("@bokuweb/zstd-wasm")> | undefined;

function zstd(): NonNullable<typeof loading> {
  loading ??= import("@bokuweb/zstd-wasm").then(async (module) => {
    await module.init();
    return module;
  });
  return loading;
}

async function encodeDelta(bytes: Buffer, dictionary: Buffer): Promise<Buffer> {
  const { createCCtx, compressUsingDict, freeCCtx } = await zstd();
  const context = createCCtx();
  try {
    return Buffer.concat([
      MAGIC,
      hash("sha256", dictionary, "buffer"),
      compressUsingDict(context, bytes, dictionary, 19),
    ]);
  } finally {
    freeCCtx(context);
  }
}

/** What a `dcz` body gives with its dictionary; undefined where it is not a sound one for that dictionary. */
export async function decodeDelta(body: Buffer, dictionary: Buffer): Promise<Buffer | undefined> {
  if (!body.subarray(0, HEADER_BYTES).equals(Buffer.concat([MAGIC, hash("sha256", dictionary, "buffer")])))
    return undefined;
  const { createDCtx, decompressUsingDict, freeDCtx } = await zstd();
  const context = createDCtx();
  try {
    return Buffer.from(decompressUsingDict(context, body.subarray(HEADER_BYTES), dictionary));
  } catch {
    return undefined;
  } finally {
    freeDCtx(context);
  }
}
