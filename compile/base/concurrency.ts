/** Runs `task` on every item, `limit` at a time. The failure of the earliest item is the one thrown. */
export async function mapLimited<T, R>(
  items: readonly T[],
  limit: number,
  task: (item: T) => Promise<R>,
): Promise<R[]> {
  const results: R[] = [];
  let failure: { index: number; error: unknown } | undefined;
  let next = 0;
  const work = async (): Promise<void> => {
    while (next < items.length && !failure) {
      const index = next++;
      await task(items[index] as T).then(
        (result) => {
          results[index] = result;
        },
        (error: unknown) => {
          if (!failure || index < failure.index) failure = { index, error };
        },
      );
    }
  };
  await Promise.all(Array.from({ length: Math.min(limit, items.length) }, work));
  if (failure) throw failure.error;
  return results;
}

/** Like `Promise.all`, but nothing is still running when it fails, and the failure does not depend on timing. */
export async function settleAll<T extends readonly unknown[] | []>(
  work: T,
): Promise<{ -readonly [K in keyof T]: Awaited<T[K]> }> {
  for (const outcome of await Promise.allSettled<readonly unknown[]>(work))
    if (outcome.status === "rejected") throw outcome.reason;
  return Promise.all(work);
}

/** Makes a gate that lets `limit` tasks run at once, in order of arrival. */
export function gate(limit: number): <R>(task: () => Promise<R>) => Promise<R> {
  const waiting: (() => void)[] = [];
  let running = 0;
  return async (task) => {
    if (running >= limit) await new Promise<void>((resolve) => waiting.push(resolve));
    else running++;
    try {
      return await task();
    } finally {
      const next = waiting.shift();
      if (next) next();
      else running--;
    }
  };
}
