import { createHash } from "node:crypto";
import { beforeAll, expect, test } from "vitest";
import { openPage, resultOf } from "../../support/browser.js";
import { get, listen } from "../../support/http.js";
import { LAZY_APP } from "../../support/pages.js";
import { build, packIn, pause, project, read, under, write } from "../../support/project.js";
import { registered } from "../../support/public.js";

let [dir, first, second] = [];
beforeAll(() => {
  dir = project(
    under("web", {
      ...LAZY_APP,
      "shared.js": 'import katex from "katex"; window.katex = katex; export const n = Number(1);',
    }),
    ["katex"],
  );
  build(dir, "web --refine --deltas --integrity -o r1.zip");
  write(dir, { "web/shared.js": String(read(dir, "web/shared.js")).replace("(1)", "(2)") });
  build(dir, "web --refine --previous r1.zip --integrity --strict -o r2.zip");
  [first, second] = ["r1.zip", "r2.zip"].map((name) => packIn(dir, name));
});

test("a returning browser gets a few bytes, and verify checks them", async (context) => {
  const names = registered(first);
  const sent = [];
  const origin = await listen((req, res) => {
    if (req.headers["available-dictionary"]) sent.push(req.url);
    names.site("site")(req, res);
  });
  const site = await openPage(context, origin);
  await pause(1000);
  names.register("site", second, { replace: true });
  await site.page.goto(origin);
  const sizes = await site.page.evaluate(
    "performance.getEntriesByType('resource').filter((each) => each.name.includes('.js')).map((each) => each.encodedBodySize)",
  );
  expect([await resultOf(site), sent.length, site.problems]).toEqual([2, 2, []]);
  expect(Math.max(...sizes)).toBeLessThan(500);
  expect(build(dir, "verify r2.zip --previous r1.zip").stderr).toMatch(/[1-9] deltas, all sound/);
  build(dir, "web --refine --previous r1.zip -o r1.zip");
});

test("any other client gets the right bytes", async () => {
  const [before, after] = [first, second].map((pack) => [registered(pack), pack.glob("chunks/shared*")[0]]);
  const [oldUrl, url] = [before, after].map(([names, path]) => names.name("site", path));
  expect(url.split("?")[1]).toBe(oldUrl.split("?")[1]);
  const dictionary = `:${createHash("sha256").update(before[0].read(oldUrl)).digest("base64")}:`;
  const origin = await listen(after[0].handler);
  const offer = { "accept-encoding": "br, dcz", "available-dictionary": dictionary };
  const ask = (headers) => get(origin, url, { ...offer, ...headers });

  const delta = await ask({});
  expect(delta.headers).toMatchObject({
    "content-encoding": "dcz",
    vary: "Accept-Encoding, Available-Dictionary",
    "use-as-dictionary": `match="/asset/*\\\\?${url.split("?")[1]}"`,
  });
  const others = [
    { "available-dictionary": "" },
    { "available-dictionary": `:${"A".repeat(43)}=:` },
    { "accept-encoding": "br" },
    { "accept-encoding": "br, dcz;q=0" },
    { "sec-fetch-site": "cross-site", "sec-fetch-mode": "no-cors" },
  ];
  for (const headers of others) {
    const reply = await ask({ ...headers, "if-none-match": delta.headers.etag });
    expect([reply.status, reply.headers["content-encoding"], reply.headers.vary]).toEqual([
      200,
      "br",
      delta.headers.vary,
    ]);
  }
  expect(
    (await ask({ "sec-fetch-site": "cross-site", "sec-fetch-mode": "cors", origin: "http://127.0.0.1:1" })).headers[
      "content-encoding"
    ],
  ).toBe("dcz");
  expect((await ask({ "if-none-match": delta.headers.etag })).status).toBe(304);
  expect((await ask({ range: "bytes=0-9" })).body).toEqual(after[0].read(url).subarray(0, 10));
  expect((await fetch(origin + url, { method: "HEAD", headers: offer })).headers.get("content-length")).toBe(
    String(delta.body.length),
  );
});
