import { once } from "node:events";
import { createServer, request } from "node:http";
import { onTestFinished, vi } from "vitest";

/** Serves a listener on 127.0.0.1 until the test ends, and returns its origin. */
export async function listen(listener) {
  const server = createServer(listener).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => {
    server.close();
    server.closeAllConnections();
  });
  return `http://127.0.0.1:${server.address().port}`;
}

/** A request that sends `path` as it is written, and decodes nothing. */
export function get(origin, path, headers = {}, method = "GET") {
  return new Promise((resolve, reject) => {
    request(origin, { path, headers, method, agent: false }, (res) => {
      res.toArray().then((chunks) => {
        const body = Buffer.concat(chunks);
        resolve({ status: res.statusCode, headers: res.headers, body, text: body.toString() });
      }, reject);
    })
      .on("error", reject)
      .end();
  });
}

/** The two ways to reach a handler. Each gives a function like `get`, without the origin. */
export const ADAPTERS = {
  async node(handler) {
    const origin = await listen(handler);
    return (...args) => get(origin, ...args);
  },
  async fetch(handler) {
    return async (path, headers = {}, method = "GET") => {
      const response = await handler.fetch(new Request(`http://127.0.0.1${path}`, { headers, method }));
      const body = Buffer.from(await response.arrayBuffer());
      return { status: response.status, headers: Object.fromEntries(response.headers), body, text: body.toString() };
    };
  },
};

/** A port that was free a moment ago, for a program that has to be told one. */
export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Waits until a server of ours answers on `port`, and returns its origin. */
export async function whenUp(port) {
  const origin = `http://127.0.0.1:${port}`;
  await vi.waitFor(() => get(origin, "/"), { timeout: 30_000, interval: 50 });
  return origin;
}

/** The status of a response, its Location or else its Cache-Control, and its text. */
export const answerTo = async (url, options) => {
  const response = await fetch(url, { redirect: "manual", ...options });
  return [
    response.status,
    response.headers.get("location") ?? response.headers.get("cache-control"),
    await response.text(),
  ];
};
