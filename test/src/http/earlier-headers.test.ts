import { createHash } from "node:crypto";
import { join } from "node:path";
import express from "express";
import Fastify from "fastify";
import { describe, expect, test } from "vitest";
import { fileServer, MemoryFS, Store } from "zassets";
import { ADAPTERS, get, listen } from "../../support/http.js";
import { folder, ROOT } from "../../support/project.js";
import { registered } from "../../support/public.js";

/** Each serves a handler behind middleware that sets `headers`. */
const STACKS = {
  Express: (headers, handler) =>
    express().use((_, res, next) => {
      res.setHeaders(new Map(Object.entries(headers)));
      next();
    }, handler),
  async Fastify(headers, handler) {
    const app = Fastify().addHook("onRequest", async (_, reply) => void reply.headers(headers));
    await app.get("/*", handler.fastify).ready();
    return app.routing;
  },
};

/** A handler with a delta, its URL, and a request from https://b.example that has the dictionary. */
function withDelta() {
  const [previous, current] = ["previous.zip", "compiled.zip"].map((name) => {
    const names = registered(Store.fromArchive(join(ROOT, "test/fixtures/v1.1", name)));
    return names;
  });
  const dictionary = previous.read(previous.name("site", "main.js"));
  const offer = {
    "accept-encoding": "dcz",
    "available-dictionary": `:${createHash("sha256").update(dictionary).digest("base64")}:`,
    "sec-fetch-site": "cross-site",
    "sec-fetch-mode": "cors",
    origin: "https://b.example",
  };
  return { handler: current.handler, url: current.name("site", "main.js"), offer };
}

describe.for(Object.keys(STACKS))("in %s", (stack) => {
  test("an earlier Content-Type and Accept-Ranges stay on a file, as with express.static, and not on a refusal", async () => {
    const theirs = { "content-type": "text/x-own; charset=utf-8", "accept-ranges": "none" };
    const files = { "a.txt": "words", "404.html": "lost" };
    const ours = await listen(
      await STACKS[stack](theirs, fileServer(new MemoryFS(files), { prefix: "/", notFound: true })),
    );
    for (const origin of [await listen(STACKS.Express(theirs, express.static(folder(files)))), ours]) {
      expect(await get(origin, "/a.txt")).toMatchObject({ status: 200, headers: theirs });
      expect(await get(origin, "/a.txt", {}, "HEAD")).toMatchObject({ status: 200, headers: theirs });
      expect(await get(origin, "/a.txt", { range: "bytes=0-1" })).toMatchObject({ status: 206, headers: theirs });
    }
    expect((await get(ours, "/none")).headers["content-type"]).toBe("text/html; charset=utf-8");
  });

  test.for([
    ["https://a.example", undefined],
    ["https://b.example", "dcz"],
    ["*", "dcz"],
  ])("where %s is allowed, https://b.example gets the encoding %s", async ([allowed, encoding]) => {
    const { handler, url, offer } = withDelta();
    const origin = await listen(await STACKS[stack]({ "access-control-allow-origin": allowed }, handler));
    const { status, headers } = await get(origin, url, offer);
    expect([status, headers["content-encoding"]]).toEqual([200, encoding]);
  });
});

test(".fetch cannot see who is allowed, so only its own origin gets a delta", async () => {
  const { handler, url, offer } = withDelta();
  const request = await ADAPTERS.fetch(handler);
  const replies = [await request(url, offer), await request(url, { ...offer, "sec-fetch-site": "same-origin" })];
  expect(replies.map(({ headers }) => headers["content-encoding"])).toEqual([undefined, "dcz"]);
});
