// The server's memory under slow clients, and its file descriptors over many mixed requests. Linux only.
import assert from "node:assert";
import { once } from "node:events";
import { Agent, get, request } from "node:http";
import { join } from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import { writeLarge } from "./large-files.js";
import { compare, state, workspace, zassets } from "./measure.js";
import { startServer } from "./start-server.js";

const dir = workspace({ "web/small.css": "a { color: red }\n".repeat(500) });
writeLarge(join(dir, "web/video.bin"), 500, "noise");
writeLarge(join(dir, "web/log.txt"), 500, "text");
writeLarge(join(dir, "web/medium.txt"), 5, "text");
zassets(dir, "web -o p.zip --no-cache");

/** Takes about two megabytes a second, for ten seconds. */
async function readSlowly(url) {
  const [res] = await once(get(url, { agent: false }), "response");
  assert.equal(res.headers["content-length"], "500000000");
  const deadline = Date.now() + 10_000;
  for await (const chunk of res) {
    if (Date.now() > deadline) break;
    await pause(chunk.length / 2000);
  }
}

for (const [path, kind] of [
  ["video.bin", "stored"],
  ["log.txt", "deflated"],
]) {
  const server = await startServer("files", dir);
  await Promise.all(Array.from({ length: 20 }, () => readSlowly(`${server.url}/${path}`)));
  state(`Peak memory, 20 slow clients on a ${kind} 500 MB file`, (await server.usage()).peakMb, "MB", { atMost: 200 });
  server.stop();
}

const MIX = [
  { path: "/small.css", status: 200 },
  { path: "/small.css", headers: { "accept-encoding": "br" }, status: 200 },
  { path: "/small.css", headers: { "if-none-match": "*" }, status: 304 },
  { path: "/disk/small.css", status: 200 },
  { path: "/missing", status: 404 },
  { path: "/video.bin", method: "HEAD", status: 200 },
  { path: "/video.bin", headers: { range: "bytes=400000000-400009999" }, status: 206 },
  { path: "/disk/medium.txt", headers: { range: "bytes=-5000" }, status: 206 },
];
const ABORTED = ["/video.bin", "/medium.txt", "/disk/medium.txt"];

const server = await startServer("files", dir);
async function send(total) {
  const agent = new Agent({ keepAlive: true });
  let next = 0;
  const client = async () => {
    for (let index = next++; index < total; index = next++) {
      const isAborted = index % 21 === 20;
      const { status, ...options } = isAborted
        ? { path: ABORTED[Math.floor(index / 21) % 3], status: 200 }
        : MIX[index % MIX.length];
      const [res] = await once(request(server.url, { ...options, agent }).end(), "response");
      assert.equal(res.statusCode, status);
      if (isAborted) res.destroy();
      else await res.toArray();
    }
  };
  await Promise.all(Array.from({ length: 16 }, client));
  agent.destroy();
  await pause(500);
  return (await server.usage()).descriptors;
}
const before = await send(1000);
compare(
  "Open descriptors after 100,000 mixed requests, 1 in 21 aborted",
  await send(100_000),
  "before them",
  before,
  "fds",
  { atMost: 1 },
);
server.stop();
