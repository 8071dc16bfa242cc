import { compare } from "../base/compare.js";
import { type Destination, jsonUpload, type Upload } from "./destination.js";
import { type Ledger, readLedgers } from "./ledger.js";

/** The map from namespace and path to public name, for back ends in other languages. Later packs win. */
export function mapOf(packs: Iterable<Pick<Ledger, "namespace" | "names">>): Upload {
  const names = new Map(Array.from(packs, (pack) => [pack.namespace, pack.names]));
  return jsonUpload("zassets-map.json", Object.fromEntries([...names].sort(([a], [b]) => compare(a, b))));
}

/**
 * Another pack's run may have written the map meanwhile, from what it knew. Each run looks again after its
 * own last write, so the one that writes last leaves it right. Returns the ledgers as they are then.
 */
export async function settleMap(destination: Destination): Promise<Map<string, Ledger>> {
  for (;;) {
    const ledgers = await readLedgers(destination);
    const map = mapOf(ledgers.values());
    if ((await destination.read(map.key))?.content.bytes().equals(map.content.bytes())) return ledgers;
    await destination.put(map);
  }
}
