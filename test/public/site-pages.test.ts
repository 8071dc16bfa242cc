import express from "express";
import fc from "fast-check";
import Fastify from "fastify";
import { Hono } from "hono";
import Koa from "koa";
import { parse } from "parse5";
import { expect, test, vi } from "vitest";
import { get, listen } from "../support/http.js";
import { compile } from "../support/project.js";
import { registered } from "../support/public.js";

const PAGE =
  '<!doctype html><html><head><title>é</title><link rel="stylesheet" href="a.css"><script src="a.js"></script></head><body><p>a</p><script nonce="old">b()</script>';
const { pack } = await compile(
  { "index.html": PAGE, "a.css": "a{top:0}", "a.js": "a()" },
  { refine: false, public: true },
);
const names = registered(pack);

const elementsOf = (node) =>
  (node.childNodes ?? []).flatMap((child) => (child.tagName ? [child, ...elementsOf(child)] : []));
const attribute = (element, name) => element.attrs.find((each) => each.name === name)?.value;
const text = fc.oneof(
  fc.string({ unit: "binary" }),
  fc
    .array(fc.constantFrom("</script>", "<!--", '"', "'", "\r\n", "/", "a", "=", "%", "&amp;", "\\", "..", " onload="))
    .map((parts) => parts.join("")),
);

test("any text comes out of data, nonce, base and the mount as the same text, or is refused", async () => {
  const app = express();
  let given;
  app.use(
    "/t/:team",
    names.site("site", { data: () => given.data, nonce: async () => given.nonce, base: () => given.base }),
  );
  app.use((_error, _req, res, _next) => res.status(422).end());
  const origin = await listen(app);
  const sometimes = (values) => fc.option(values, { nil: undefined, freq: 2 });
  let sent = 0;
  const check = async (data, nonce, base, team) => {
    given = { data, nonce, base };
    const { status, text: html } = await get(origin, `/t/x${encodeURIComponent(team)}/`);
    expect([200, 404, 422]).toContain(status);
    if (status !== 200) return;
    sent++;
    const elements = elementsOf(parse(html)).filter(({ tagName }) => tagName !== "meta");
    expect(elements.map(({ tagName }) => tagName).join()).toBe("html,head,title,link,script,script,body,p,script");
    const [link, json, script] = elements.slice(3);
    const visible = `${(base === undefined ? `/t/x${team}` : decodeURIComponent(base)).replace(/\/+$/, "")}/`;
    expect([JSON.parse(json.childNodes[0].value), decodeURIComponent(attribute(json, "data-base"))]).toEqual([
      data,
      visible,
    ]);
    expect([link, script, elements.at(-1)].map((each) => attribute(each, "nonce"))).toEqual([
      nonce,
      nonce,
      nonce ?? "old",
    ]);
    expect([link.attrs.length, decodeURIComponent(attribute(link, "href")).startsWith(`${visible}asset/`)]).toEqual([
      nonce ? 3 : 2,
      true,
    ]);
  };
  const nonce = fc.oneof(text, fc.base64String({ minLength: 4 }));
  await fc.assert(fc.asyncProperty(text, sometimes(nonce), sometimes(text.map((each) => `/${each}`)), text, check), {
    seed: 3,
    numRuns: 300,
  });
  expect(sent).toBeGreaterThan(60);
});

test("a visitor's page is private, whatever was said before, and another's validator does not match it", async () => {
  const site = names.site("site", { data: (req) => req.headers.cookie, head: "<meta name=a>" });
  const origin = await listen((req, res) => site(req, res.setHeader("Cache-Control", "public, max-age=60")));
  const { headers, text: html } = await get(origin, "/", { cookie: "ann" });
  expect([headers["cache-control"], html]).toEqual([
    "private, no-cache",
    expect.stringContaining("<meta name=a></head>"),
  ]);
  const again = (cookie) => get(origin, "/", { cookie, "if-none-match": headers.etag });
  const [own, other] = [await again("ann"), await again("bob")];
  expect([own.status, own.headers["cache-control"], other.status]).toEqual([304, "private, no-cache", 200]);
});

test("with plain values the page is compressed, and not private", async () => {
  const { headers } = await get(await listen(names.site("site", { data: { a: 1 } })), "/", { "accept-encoding": "br" });
  expect([headers["content-encoding"], headers["cache-control"]]).toEqual(["br", "no-cache"]);
});

test("an error in an option's function goes to each framework's error handler", async () => {
  const site = names.app(pack, { data: () => Promise.reject(new Error("mine")) });
  const said = (error) => `said ${error.message}`;
  const fastify = (use) =>
    use(Fastify().setErrorHandler(async (error) => said(error)))
      .inject("/")
      .then(({ body }) => body);
  const hono = async (handler) =>
    (
      await new Hono()
        .use(handler)
        .onError((error, c) => c.text(said(error)))
        .request("/")
    ).text();
  const koa = new Koa()
    .use((ctx, next) => next().catch((error) => Object.assign(ctx, { body: said(error) })))
    .use(site.koa);
  expect([
    (await get(await listen(express().use(site, (error, _req, res, _next) => res.send(said(error)))), "/")).text,
    (await get(await listen(koa.callback()), "/")).text,
    await fastify((app) => app.register(site.plugin)),
    await fastify((app) => app.get("/", site.fastify)),
    await hono(site.hono),
    await hono((c) => site.fetch(c.req.raw)),
  ]).toEqual(Array(6).fill("said mine"));
});

test("a prebuilt site answers routes with 200.html, takes a navigation for a route, and warns once of another base", async () => {
  const files = { "index.html": '<script src="/a.js"></script>', "200.html": "routes", "a.js": "" };
  const own = registered((await compile(files, { refine: false, prebuilt: true })).pack);
  const origin = await listen(express().use("/in", own.site("site", { spa: true })));
  const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
  const replies = [
    await get(origin, "/in/sites/example.org", { "sec-fetch-mode": "navigate" }),
    await get(origin, "/in/b.js"),
  ];
  expect(replies.map(({ status, text: body }) => status === 200 && body)).toEqual(["routes", false]);
  for (const _ of [1, 2]) await get(origin, "/in/");
  expect(warn.mock.calls.map(([message]) => message)).toEqual([
    expect.stringContaining("built for / and is served under /in/"),
  ]);
  warn.mockRestore();
});
