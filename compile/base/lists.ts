/** Adds an item to the list that a map holds for a key. */
export function addTo<K, V>(map: Map<K, V[]>, key: K, item: V): void {
  const list = map.get(key);
  if (list) list.push(item);
  else map.set(key, [item]);
}

/** A map's value for a key, which is made when it is first asked for. */
export function remembered<K, V>(
  map: { get(key: K): V | undefined; has(key: K): boolean; set(key: K, value: V): unknown },
  key: K,
  make: () => V,
): V {
  if (!map.has(key)) map.set(key, make());
  return map.get(key) as V;
}

/** Adds items to a list that may not exist yet, and returns the list. */
export function appended<T>(list: T[] | undefined, items: Iterable<T>): T[] {
  const longer = list ?? [];
  for (const item of items) longer.push(item);
  return longer;
}
