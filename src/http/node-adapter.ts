import type { IncomingMessage, ServerResponse } from "node:http";
import type { Incoming, Reply, RequestFields } from "./exchange.js";
import { reportFailure } from "./report-failure.js";

/** What Express, Connect and their kin add to a request when they strip a mount path from its `url`. */
interface Routed extends IncomingMessage {
  originalUrl?: string;
  baseUrl?: string;
}

/** Reads a Node request. */
export function fromNode(req: Routed, canPass: boolean): Incoming {
  const url = req.url ?? "/";
  const original = req.originalUrl ?? url;
  const rest = pathOf(url);
  const path = original === url ? rest : pathOf(original);
  const mark = original.indexOf("?");
  return {
    method: req.method ?? "GET",
    path,
    mount: req.baseUrl ?? mountOf(path, rest),
    rest,
    query: mark < 0 ? "" : original.slice(mark),
    fields: req.headers as RequestFields,
    canPass,
  };
}

function pathOf(url: string): string {
  const mark = url.indexOf("?");
  const target = mark < 0 ? url : url.slice(0, mark);
  // A proxy sends the absolute form, with a scheme and host.
  return target.startsWith("/") ? target : `/${target.replace(/^[a-z]+:\/\/[^/]*\/?/i, "")}`;
}

function mountOf(path: string, rest: string): string {
  if (path === rest) return "";
  if (path.endsWith(rest)) return path.slice(0, -rest.length);
  return rest === "/" ? path : "";
}

/** Writes a reply to a Node response. */
export function sendToNode({ status, headers, body }: Reply, req: IncomingMessage, res: ServerResponse): void {
  // A timeout middleware may have answered while a large file was hashed.
  if (res.headersSent) return;
  // What CORS or session middleware varies on must be kept.
  const vary = headers.Vary && res.getHeader("Vary");
  res.writeHead(status, vary ? { ...headers, Vary: `${vary}, ${headers.Vary}` } : headers);
  if (body === undefined || Buffer.isBuffer(body)) res.end(body);
  else void pump(body, req, res);
}

async function pump(body: AsyncIterable<Buffer>, { socket }: IncomingMessage, res: ServerResponse): Promise<void> {
  let wake = (): void => {};
  const onEvent = (): void => wake();
  const isGone = (): boolean => res.destroyed || socket.destroyed;
  // A pipelined response that is still queued never hears of the hang-up itself.
  socket.setMaxListeners(0).on("close", onEvent);
  res.on("drain", onEvent).on("close", onEvent);
  try {
    for await (const chunk of body) {
      if (!isGone() && !res.write(chunk))
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      if (isGone()) return;
    }
    res.end();
  } catch (error) {
    reportFailure(error);
    // The length has been promised, so the client knows a cut body for what it is.
    res.destroy();
  } finally {
    socket.off("close", onEvent);
  }
}
