import { Readable } from "node:stream";
import { besideEarlier } from "./earlier-headers.js";
import type { Reply } from "./exchange.js";
import { bodyFor, type NodeRequest } from "./node-adapter.js";
import { reportFailure } from "./report-failure.js";

/** What we use of Fastify's request. */
export interface FastifyRequestLike {
  readonly raw: NodeRequest;
}

/** What we use of Fastify's reply. */
export interface FastifyReplyLike {
  code(status: number): unknown;
  getHeader(name: string): unknown;
  header(name: string, value: string): unknown;
  send(payload?: unknown): unknown;
  callNotFound(): unknown;
}

/** Sends a reply through Fastify, so that its hooks run and the headers that they set go out. */
export function sendToFastify(reply: Reply, request: FastifyRequestLike, target: FastifyReplyLike): void {
  if (reply.error) return void target.send(reply.error);
  const headers = besideEarlier(reply, (name) => target.getHeader(name));
  target.code(reply.status);
  for (const [name, value] of Object.entries(headers)) target.header(name, value);

  const body = bodyFor(request.raw, reply);
  if (Buffer.isBuffer(body)) target.send(body);
  else if (body) target.send(Readable.from(body, { objectMode: false }).on("error", reportFailure));
  // Given nothing, Fastify would answer HEAD with a length of 0.
  else target.send(reply.status === 200 ? Readable.from([]) : undefined);
}
