import { expect, test } from "vitest";
import { PublicFS } from "zassets";
import { get, listen } from "../support/http.js";
import { compile } from "../support/project.js";
import { registered } from "../support/public.js";

test("behind a proxy that takes /app off, redirects and public names stay under /app", async () => {
  const { pack } = await compile({
    "index.html": '<script src="a.js"></script>',
    "a.js": "",
    "docs/index.html": "docs",
  });
  const handler = registered(pack, { prefix: "/app/asset/" }).site("site");
  const origin = await listen((req, res) => {
    if (!req.url.startsWith("/app/")) return res.writeHead(404).end();
    req.url = req.url.slice("/app".length);
    handler(req, res);
  });
  expect(await fetch(`${origin}/app/docs?p=2`)).toMatchObject({ status: 200, url: `${origin}/app/docs/?p=2` });
  const [, script] = /src="(.*?)"/.exec((await get(origin, "/app/")).text);
  expect((await get(origin, script)).status).toBe(200);
});

test.for([
  ["static", "/static/"],
  ["https://cdn.example.com", "https://cdn.example.com/"],
  ['/a b"(c)', "/a%20b%22%28c%29/"],
])("the prefix %s becomes %s", ([given, prefix]) => expect(new PublicFS({ prefix: given }).prefix).toBe(prefix));
