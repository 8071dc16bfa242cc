import { once } from "node:events";
import { createServer, request } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { WebSocket, WebSocketServer } from "ws";
import { answerTo, freePort } from "../support/http.js";
import { CLI, filesIn, folder, project, start } from "../support/project.js";

/** Starts a target on `address`, and `serve` with a rule for it. */
async function proxied(context, listener, address = "127.0.0.1") {
  const target = createServer(listener).listen(0, address);
  await once(target, "listening").catch(() => context.skip(`this machine has no ${address}`));
  onTestFinished(() => void target.close().closeAllConnections());
  const url = `http://${address.includes(":") ? `[${address}]` : address}:${target.address().port}`;
  const args = [CLI, "serve", ".", "--port", "0", "--proxy", `/api=${url}`];
  return { url, origin: await start(process.execPath, args, folder({ "a.txt": "a" })).url() };
}

async function ask(url, options) {
  const [response] = await once(request(url, options).end(), "response");
  response.destroy();
  return response;
}

test.for(["127.0.0.1", "::1"])("a form's Origin agrees with its Host, at a target on %s", async (address, context) => {
  const check = ({ headers }, res) => {
    const hosts = [headers.host, headers["x-forwarded-host"]];
    res.writeHead(hosts.every((host) => headers.origin === `http://${host}`) ? 204 : 403).end();
  };
  const { origin } = await proxied(context, check, address);
  const statusFrom = async (from) =>
    (await ask(`${origin}/api`, { method: "POST", headers: { origin: from } })).statusCode;
  expect([await statusFrom(origin), await statusFrom("http://other.example")]).toEqual([204, 403]);
});

test("a redirect to the target's own URL stays in the proxy, and one to another site leaves", async (context) => {
  const { origin, url } = await proxied(context, (req, res) => res.writeHead(302, { location: req.headers.to }).end());
  const locationFor = async (to) => (await ask(`${origin}/api`, { headers: { to } })).headers.location;
  expect(await locationFor(`${url}/api/in?a#b`)).toBe(`${origin}/api/in?a#b`);
  expect(await locationFor("https://other.example/in")).toBe("https://other.example/in");
});

test("an event stream's headers arrive before its first event", async (context) => {
  const stream = (_req, res) => res.writeHead(200, { "Content-Type": "text/event-stream" }).flushHeaders();
  const { origin } = await proxied(context, stream);
  expect((await ask(`${origin}/api`)).headers["content-type"]).toBe("text/event-stream");
});

test("serve --proxy forwards requests and WebSockets, and names a target that is down", async () => {
  const server = createServer((req, res) => res.end(`${req.method} ${req.url}`)).listen(0, "127.0.0.1");
  new WebSocketServer({ server }).on("connection", (socket) => socket.send("hello"));
  onTestFinished(() => void server.close());
  const down = `http://127.0.0.1:${await freePort()}`;
  const dir = project({
    "web/apiary.txt": "bees",
    "zassets.config.ts":
      'export default { packs: { site: { inputs: ["web"], output: "web/p.zip", refiners: [{ name: "up", matches: () => true, refine: (f) => Buffer.from(String(f.bytes).toUpperCase()) }] } } };',
  });
  const flags = ["--proxy", `/api=http://127.0.0.1:${server.address().port}`, "--proxy", `/down=${down}`];
  const origin = await start(process.execPath, [CLI, "serve", "--watch", "--port", "0", ...flags], dir).url();
  expect((await answerTo(`${origin}/api/a?b`, { method: "POST" }))[2]).toBe("POST /api/a?b");
  expect((await answerTo(`${origin}/apiary.txt`))[2]).toBe("BEES");
  expect(await answerTo(`${origin}/down`)).toEqual([502, null, expect.stringContaining(down)]);
  const first = (path) =>
    new Promise((resolve) => {
      const socket = new WebSocket(origin.replace("http", "ws") + path).on("error", (error) => resolve(error.message));
      socket.on("message", (data) => resolve(String(data), socket.close()));
    });
  expect([await first("/api"), await first("/down")]).toEqual(["hello", expect.stringContaining("502")]);
  expect(filesIn(join(dir, "web"))).toEqual(["apiary.txt"]);
});
