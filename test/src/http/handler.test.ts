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
import { describe, expect, test } from "vitest";
import { openPage, resultOf } from "../../support/browser.js";
import { get, listen } from "../../support/http.js";
import { noise } from "../../support/images.js";
import { compile } from "../../support/project.js";
import { registered } from "../../support/public.js";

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

const { pack } = await compile(SITE, { brotli: true });
const names = registered(pack);
const handler = names.site("site");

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
    const opened = await openPage(context, await listen(await STACKS[stack](handler)));
    expect([await resultOf(opened), opened.problems]).toEqual(["ran", []]);
  });
});
