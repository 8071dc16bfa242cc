import { type Decision, type Incoming, type Reply, refusal } from "./exchange.js";
import { type FastifyReplyLike, type FastifyRequestLike, sendToFastify } from "./fastify-adapter.js";
import { fromFetch, toResponse } from "./fetch-adapter.js";
import { fromNode, type NodeRequest, type NodeResponse, sendToNode } from "./node-adapter.js";
import { reportFailure } from "./report-failure.js";

/** A Node request listener or middleware, and the same as a Fetch handler. */
export interface Handler {
  (req: NodeRequest, res: NodeResponse, next?: () => void): void;
  fetch(request: Request): Promise<Response>;
  /** The same as a Fastify route. A miss goes to Fastify's not-found handler. */
  fastify(request: FastifyRequestLike, reply: FastifyReplyLike): void;
}

/** Makes a failure to decide a 500. */
export function safely(decide: (request: Incoming) => Decision): (request: Incoming) => Decision {
  return (request) => {
    try {
      const decision = decide(request);
      return decision instanceof Promise ? decision.catch((error: unknown) => failure(request, error)) : decision;
    } catch (error) {
      return failure(request, error);
    }
  };
}

/** Sees a Node request that is about to be passed on. */
type BeforeNext = (request: Incoming, req: NodeRequest, res: NodeResponse) => void;

/** Puts the adapters around one decision. */
export function createHandler(decide: (request: Incoming) => Decision, beforeNext?: BeforeNext): Handler {
  const decideSafely = safely(decide);
  const listener = (req: NodeRequest, res: NodeResponse, next?: () => void): void => {
    const request = fromNode(req, typeof next === "function", (name) => res.getHeader(name), [req, res]);
    const decision = decideSafely(request);
    if (decision === undefined) {
      beforeNext?.(request, req, res);
      next?.();
    } else if (decision instanceof Promise) void decision.then((reply) => sendToNode(reply, req, res, next));
    else sendToNode(decision, req, res, next);
  };
  const fetch = async (request: Request): Promise<Response> => {
    const incoming = fromFetch(request);
    return toResponse((await decideSafely(incoming)) ?? refusal(incoming, 404));
  };
  const fastify = (request: FastifyRequestLike, reply: FastifyReplyLike): void => {
    const decision = decideSafely(fromNode(request.raw, true, (name) => reply.getHeader(name), [request, reply]));
    if (decision === undefined) reply.callNotFound();
    else if (decision instanceof Promise) void decision.then((ready) => sendToFastify(ready, request, reply));
    else sendToFastify(decision, request, reply);
  };
  return Object.assign(listener, { fetch, fastify });
}

/** Gives each request to the handler that `choose` picks for it. */
export function chooseHandler(choose: (request: Incoming) => Handler): Handler {
  const listener = (req: NodeRequest, res: NodeResponse, next?: () => void): void =>
    choose(fromNode(req, typeof next === "function"))(req, res, next);
  return Object.assign(listener, {
    fetch: (request: Request) => choose(fromFetch(request)).fetch(request),
    fastify: (request: FastifyRequestLike, reply: FastifyReplyLike) =>
      choose(fromNode(request.raw, true)).fastify(request, reply),
  });
}

function failure(request: Incoming, error: unknown): Reply {
  reportFailure(error);
  return refusal(request, 500);
}
