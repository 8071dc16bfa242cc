import middie from "@fastify/middie";
import { getRequestListener } from "@hono/node-server";
import express from "express";
import Fastify from "fastify";
import { Hono } from "hono";
import { beforeAll, describe, expect, test } from "vitest";
import { fileServer } from "zassets";
import { blocksOf } from "../support/docs.js";
import { freePort, get, listen, whenUp } from "../support/http.js";
import { build, compile, project, start, under, write } from "../support/project.js";
import { registered } from "../support/public.js";

const SITE = {
  "index.html": '<!doctype html><link rel="stylesheet" href="app.css">',
  "docs/index.html": "<p>docs</p>",
  "app.scss": "a { top: 1px }",
  "app.ts": "export const a = 1;",
};

/** Each mounts a handler under `path`, with a route of its own behind it. `make` takes the prefix that the handler has to know. */
const FRAMEWORKS = {
  "node:http": (path, make) => {
    const handler = make(path || undefined);
    return (req, res) => handler(req, res, () => res.end("route"));
  },
  Express: (path, make) =>
    express()
      .use(path || "/", make())
      .get("/route", (_, res) => res.send("route")),
  async Fastify(path, make) {
    const app = Fastify();
    await app.register(middie);
    app.use(path || "/", make()).get("/route", () => "route");
    await app.ready();
    return app.routing;
  },
  Hono(path, make) {
    const handler = make(path || undefined);
    const app = new Hono().get("/route", (c) => c.text("route")).all(`${path}/*`, (c) => handler.fetch(c.req.raw));
    return getRequestListener(app.fetch, { overrideGlobalObjects: false });
  },
};

describe.for(
  Object.keys(FRAMEWORKS).flatMap((name) => [
    [name, ""],
    [name, "/site"],
  ]),
)("in %s at '%s'", ([name, path]) => {
  let pack;
  beforeAll(async () => {
    ({ pack } = await compile(SITE));
  });
  const serve = async (make) => listen(await FRAMEWORKS[name](path, make));

  test("handler serves public names, and leaves other routes alone", async () => {
    const names = registered(pack, { prefix: `${path}/asset/` });
    const origin = await serve(() => names.handler);
    expect(await get(origin, names.name("site", "app.css"))).toMatchObject({ status: 200, text: "a{top:1px}\n" });
    expect(await get(origin, `${path}/asset/0123456789abcdef.css`)).toMatchObject({
      status: 404,
      headers: { "cache-control": "no-store" },
    });
    expect((await get(origin, "/route")).text).toBe("route");
  });

  test("fileServer serves by path, and redirects to folders", async () => {
    const origin = await serve((prefix) => fileServer(pack, { prefix }));
    expect((await get(origin, `${path}/docs/`)).text).toBe("<p>docs</p>");
    expect(await get(origin, `${path}/docs?p=2`)).toMatchObject({
      status: 301,
      headers: { location: "./docs/?p=2" },
    });
    expect(await get(origin, path || "/")).toMatchObject(
      path ? { status: 301, headers: { location: "./site/" } } : { status: 200 },
    );
    expect(await get(origin, `${path}/app.css`, { range: "bytes=0-0" })).toMatchObject({ status: 206, text: "a" });
    expect((await get(origin, "/route")).text).toBe("route");
  });

  test("publicSite serves pages whose references it serves too", async () => {
    const origin = await serve((prefix) => registered(pack).site("site", { prefix }));
    const [, url] = /href="(.*?)"/.exec((await get(origin, `${path}/`)).text);
    expect(url).toMatch(new RegExp(`^${path}/asset/[0-9a-f]{16}\\.css$`));
    expect(await get(origin, url)).toMatchObject({
      text: "a{top:1px}\n",
      headers: { "cache-control": expect.stringContaining("immutable") },
    });
  });
});

describe("the recipes in the manual", () => {
  let dir;
  beforeAll(() => {
    dir = project(under("web", SITE), ["express", "fastify", "hono", "@hono/node-server", "ejs", "nunjucks"]);
    build(dir, "web --embed --refine --public -p site -o site.gen.mjs");
  });
  const recipes = blocksOf("docs/reference/serving.md").filter(({ language }) => language === "js");

  test("are all there", () => {
    expect(recipes.map(({ heading }) => heading)).toEqual([
      "node:http",
      "Express",
      "Fastify",
      "Hono",
      "EJS",
      "Nunjucks",
    ]);
  });

  test.for(recipes)("$heading", async ({ code }) => {
    write(dir, { "recipe.mjs": code });
    const PORT = await freePort();
    start(process.execPath, ["recipe.mjs"], dir, { env: { PORT } });
    const origin = await whenUp(PORT);
    for (const path of ["/", "/site/"]) {
      const [, url] = /href="(.*?\/[0-9a-f]{16}\.css)"/.exec((await get(origin, path)).text);
      expect((await get(origin, url)).text).toBe("a{top:1px}\n");
    }
  });
});
