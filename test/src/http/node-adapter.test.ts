import { once } from "node:events";
import { readdirSync } from "node:fs";
import { connect, constants, createSecureServer, createServer } from "node:http2";
import { connect as connectSocket } from "node:net";
import { Readable } from "node:stream";
import sharp from "sharp";
import { expect, onTestFinished, test, vi } from "vitest";
import { fileServer, LocalFS, MemoryFS } from "zassets";
import { openPage } from "../../support/browser.js";
import { get, listen } from "../../support/http.js";
import { noise } from "../../support/images.js";
import { folder, needs, pause, read, run } from "../../support/project.js";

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
  const server = createServer(fileServer(new MemoryFS({ "big.bin": noise(5_000_000) })));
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

async function stalledRequest(origin, path, times = 1) {
  const socket = connectSocket(new URL(origin).port, "127.0.0.1");
  socket.write(`GET ${path} HTTP/1.1\r\nHost: x\r\n\r\n`.repeat(times));
  await once(socket, "readable");
  return socket;
}

test("a client that does not read holds the stream back, and one that hangs up ends it", async () => {
  const block = Buffer.alloc(65536);
  const size = block.length * 4096;
  let [sent, open] = [0, 0];
  async function* blocks() {
    open++;
    try {
      for (sent = 0; sent < size; sent += block.length) yield block;
    } finally {
      open--;
    }
  }
  const files = {
    list: () => ["big"],
    open: () => ({ size, bytes: () => block, stream: () => Readable.from(blocks()) }),
  };
  const socket = await stalledRequest(await listen(fileServer(files)), "/big");
  await pause(300);
  expect([open, sent < size / 4]).toEqual([1, true]);
  socket.destroy();
  await vi.waitFor(() => expect(open).toBe(0));
});

test.runIf(process.platform === "linux")("clients that hang up leave no file open, pipelined ones too", async () => {
  const origin = await listen(fileServer(new LocalFS(folder({ big: Buffer.alloc(30_000_000) }))));
  await get(origin, "/big", {}, "HEAD");
  const before = readdirSync("/proc/self/fd").length;
  const sockets = await Promise.all([1, 1, 3].map((times) => stalledRequest(origin, "/big", times)));
  await pause(100);
  for (const socket of sockets) socket.destroy();
  await vi.waitFor(() => expect(readdirSync("/proc/self/fd").length).toBeLessThanOrEqual(before));
});
