import type { Reply } from "./exchange.js";
/** What earlier middleware has put on a response, by a header's name. */
export type EarlierHeader = (name: string) => unknown;

/**
 * A reply's headers, for a response that other middleware has begun. Who may keep or read a file is the application's
 * decision: a login's `private` or a CORS policy must not become our `public` and `*`.
 */
export function besideEarlier({ status, headers }: Reply, earlier: EarlierHeader): Reply["headers"] {
  const cacheControl = earlier("cache-control");
  const origin = earlier("access-control-allow-origin");
  const vary = earlier("vary");
  if (cacheControl === undefined && origin === undefined && vary === undefined) return headers;

  const merged = { ...headers };
  // A refusal stays `no-store`, or a lifetime that was meant for files would keep a 404.
  if (cacheControl !== undefined && status < 400) delete merged["Cache-Control"];
  if (origin !== undefined) delete merged["Access-Control-Allow-Origin"];
  if (vary !== undefined && headers.Vary) merged.Vary = joinFields(`${vary}, ${headers.Vary}`);
  return merged;
}

function joinFields(list: string): string {
  const names = list
    .split(",")
    .map((name) => name.trim())
    .filter(Boolean);
  if (names.includes("*")) return "*";
  return [...new Map(names.map((name) => [name.toLowerCase(), name])).values()].join(", ");
}
