// The handlers among other middleware, behind a proxy, and on HTTP/2.
import { once } from "node:events";
import { connect, constants, createSecureServer, createServer } from "node:http2";
import fastifyCompress from "@fastify/compress";
import fastifyCookie from "@fastify/cookie";
import fastifyCors from "@fastify/cors";
import fastifyHelmet from "@fastify/helmet";
import compression from "compression";
import cookieParser from "cookie-parser";
import cors from "cors";
import express from "express";
import Fastify from "fastify";
import helmet from "helmet";
import sharp from "sharp";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { fileServer, MemoryFS, PublicFS } from "zassets";
import { liveReload } from "zassets/dev";
import { openPage, resultOf } from "../support/browser.js";
import { get, listen } from "../support/http.js";
import { noise } from "../support/images.js";
import { compile, folder, needs, read, run } from "../support/project.js";

const TEXT = "Some words that compress well. ".repeat(200);
const SITE = {
  "index.html": '<!doctype html><script type="module" src="app.ts"></script>',
  "app.ts": 'Object.assign(window, { result: "ran" }); export {};',
  "a.txt": TEXT,
  "big.bin": noise(5_000_000),
  "docs/index.html": "docs",
};
const CORS = { origin: "https://app.example", credentials: true };
const POLICY = { contentSecurityPolicy: { directives: { upgradeInsecureRequests: null } } };

async function site(options) {
  const names = new PublicFS(options);
  names.register("site", (await compile(SITE, { brotli: true })).pack);
  return { names, handler: names.site("site") };
}

const STACKS = {
  Express: (handler) =>
    express().use(
      helmet(POLICY),
      cors(CORS),
      cookieParser(),
      compression(),
      (_, res, next) => {
        res.cookie("session", "1").set("Cache-Control", "private, no-store");
        next();
      },
      handler,
    ),
  async Fastify(handler) {
    const app = Fastify();
    await app
      .register(fastifyHelmet, POLICY)
      .register(fastifyCors, CORS)
      .register(fastifyCookie)
      .register(fastifyCompress);
    app.addHook(
      "onRequest",
      async (_, reply) => void reply.setCookie("session", "1").header("Cache-Control", "private, no-store"),
    );
    await app.get("/*", handler.fastify).ready();
    return app.routing;
  },
};

describe.for(Object.keys(STACKS))("behind helmet, cors, cookies and compression in %s", (stack) => {
  test("their headers are sent with ours, and nothing is compressed twice", async () => {
    const { names, handler } = await site();
    const origin = await listen(await STACKS[stack](handler));
    const url = names.name("site", "a.txt");
    const theirs = {
      "cache-control": "private, no-store",
      "access-control-allow-origin": CORS.origin,
      "set-cookie": [expect.stringContaining("session=1")],
      "x-frame-options": "SAMEORIGIN",
    };
    const plain = await get(origin, url);
    expect(plain).toMatchObject({ status: 200, text: TEXT, headers: theirs });
    expect(plain.headers.vary.match(/accept-encoding/gi)).toHaveLength(1);
    expect(await get(origin, url, { "if-none-match": plain.headers.etag })).toMatchObject({
      status: 304,
      headers: theirs,
    });
    expect(await get(origin, url, { range: "bytes=0-3" })).toMatchObject({
      status: 206,
      text: "Some",
      headers: theirs,
    });
    expect((await get(origin, url, {}, "HEAD")).headers["content-length"]).toBe(String(TEXT.length));
    for (const coding of ["br", "gzip"]) {
      const response = await fetch(origin + url, { headers: { "accept-encoding": coding } });
      expect([response.headers.get("content-encoding"), await response.text()]).toEqual([coding, TEXT]);
    }
    expect(Buffer.from(await (await fetch(`${origin}/big.bin`)).arrayBuffer()).equals(SITE["big.bin"])).toBe(true);
    expect([(await get(origin, "/none")).status, (await get(origin, "/docs")).status]).toEqual([404, 301]);
  });

  test("a page runs", async (context) => {
    const opened = await openPage(context, await listen(await STACKS[stack]((await site()).handler)));
    expect([await resultOf(opened), opened.problems]).toEqual(["ran", []]);
  });
});

test("behind a proxy that takes /app off, redirects and public names stay under /app", async () => {
  const { handler } = await site({ prefix: "/app/asset/" });
  const origin = await listen((req, res) => {
    if (!req.url.startsWith("/app/")) return res.writeHead(404).end();
    req.url = req.url.slice("/app".length);
    handler(req, res);
  });
  expect(await fetch(`${origin}/app/docs?p=2`)).toMatchObject({ status: 200, url: `${origin}/app/docs/?p=2` });
  const [, script] = /src="(.*?)"/.exec((await get(origin, "/app/")).text);
  expect((await get(origin, script)).status).toBe(200);
});

async function listenOn(server) {
  const sessions = [];
  server.on("session", (session) => sessions.push(session));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    for (const session of sessions) session.destroy();
    server.close();
  });
  return `127.0.0.1:${server.address().port}`;
}

test("on HTTP/2 with TLS, a page of 60 images of 0.8 MB loads in a browser", async (context) => {
  const dir = folder();
  run(
    needs(context, "openssl"),
    "req -x509 -newkey rsa:2048 -nodes -subj /CN=127.0.0.1 -keyout key -out cert".split(" "),
    dir,
  );
  const image = await sharp(noise(810_000), { raw: { width: 600, height: 450, channels: 3 } })
    .png()
    .toBuffer();
  const files = new MemoryFS({
    "a.png": image,
    "index.html": Array.from({ length: 60 }, (_, index) => `<img src="a.png?${index}">`).join(""),
  });
  const host = await listenOn(
    createSecureServer({ key: read(dir, "key"), cert: read(dir, "cert") }, fileServer(files)),
  );
  const { page, problems } = await openPage(context, `https://${host}/`, { ignoreHTTPSErrors: true });
  const shown = await page.evaluate(
    "[performance.getEntries()[0].nextHopProtocol, [...document.images].filter((image) => image.naturalWidth).length]",
  );
  expect([shown, problems]).toEqual([["h2", 60], []]);
});

test("100 cancelled downloads on one HTTP/2 session leave no listener", async () => {
  const server = createServer(fileServer(new MemoryFS({ "big.bin": SITE["big.bin"] })));
  const connected = once(server, "connection");
  const client = connect(`http://${await listenOn(server)}`);
  onTestFinished(() => client.destroy());
  const [socket] = await connected;
  const before = socket.listenerCount("close");
  for (let count = 0; count < 100; count++) {
    const stream = client.request({ ":path": "/big.bin" });
    await once(stream, "response");
    stream.close(constants.NGHTTP2_CANCEL);
    stream.destroy();
  }
  await vi.waitFor(() => expect(socket.listenerCount("close")).toBe(before));
});

const NONCE = "script-src 'nonce-abc123' 'strict-dynamic'";
test.for([
  ["a nonce in a header", { "content-security-policy": `style-src 'nonce-other'; ${NONCE}` }, ""],
  ["a nonce in a <meta>", {}, `<meta http-equiv="Content-Security-Policy" content="${NONCE}">`],
  ["only hashes", { "content-security-policy": `script-src 'sha256-${"A".repeat(43)}=' 'strict-dynamic'` }, ""],
])("the reload script runs under a policy with %s", async ([, more, head], context) => {
  const [headers, html] = [{ "content-type": "text/html", ...more }, `<!doctype html>${head}<p>page`];
  const origin = await listen((req, res) => liveReload(req, res, () => res.writeHead(200, headers).end(html)));
  const { requests, problems } = await openPage(context, origin);
  await vi.waitFor(() => expect(requests).toContain(`${origin}/.zassets/events`), { timeout: 5000 });
  expect(problems).toEqual([]);
  const response = await liveReload.fetch(new Request(origin), () => new Response(html, { headers }));
  const [, nonce] = /<script .* nonce="(.*?)"/.exec(await response.text());
  expect(`${response.headers.get("content-security-policy")}${head}`).toContain(`'nonce-${nonce}'`);
});
