import { STREAM_OVER_BYTES } from "../limits.js";
import { acceptedCodings } from "./accept-encoding.js";
import { bodyOf } from "./body-cache.js";
import { allowsRange, failedCondition } from "./conditions.js";
import { type Incoming, isRead, type Reply, refusal } from "./exchange.js";
import { parseRange, type Span } from "./range.js";
import type { Representation, Resource } from "./resource.js";

/** Decides the response to a request for a file. Every handler and adapter goes through here. */
export function respond(request: Incoming, resource: Resource | Promise<Resource>): Reply | Promise<Reply> {
  if (resource instanceof Promise) return resource.then((ready) => respond(request, ready));
  if (!isRead(request)) return refusal(request, 405);
  const { identity } = resource;
  const range = requestedRange(request, identity);
  // Players and download managers count bytes of the file itself, so a range is never of an encoded form.
  const chosen = range ? identity : negotiate(request, resource);

  const failure = failedCondition(request.fields, chosen);
  if (failure === 304) return { status: 304, headers: chosen.cacheHeaders };
  if (failure === 412) return refusal(request, 412);
  const { content, headers } = chosen;
  if (range === "unsatisfiable") return refusal(request, 416, { "Content-Range": `bytes */${content.size}` });
  if (request.method === "HEAD") return { status: 200, headers };

  const isLarge = identity.content.size > STREAM_OVER_BYTES;
  if (!range) return { status: 200, headers, body: isLarge ? content.stream(0, content.size) : bodyOf(content) };
  const { start, end } = range;
  return {
    status: 206,
    headers: {
      ...headers,
      "Content-Length": String(end - start),
      "Content-Range": `bytes ${start}-${end - 1}/${content.size}`,
    },
    body: isLarge ? content.stream(start, end) : bodyOf(content).subarray(start, end),
  };
}

function requestedRange({ method, fields }: Incoming, identity: Representation): Span | "unsatisfiable" | undefined {
  if (fields.range === undefined || method !== "GET" || !allowsRange(fields["if-range"], identity)) return undefined;
  return parseRange(fields.range, identity.content.size);
}

function negotiate(request: Incoming, resource: Resource): Representation {
  for (const coding of acceptedCodings(request.fields["accept-encoding"])) {
    const representation = resource[coding];
    if (representation) return representation;
  }
  return resource.identity;
}
