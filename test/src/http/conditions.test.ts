import { describe, expect, test } from "vitest";
import { MemoryFS, withModTime } from "zassets";
import { Compiler } from "zassets/compile";
import { ADAPTERS } from "../../support/http.js";
import { SERVED_PACK, serving } from "../../support/served-pack.js";

const [BEFORE, TIME, AFTER] = [
  "Sat, 05 Nov 1994 08:49:37 GMT",
  "Sun, 06 Nov 1994 08:49:37 GMT",
  "Fri, 01 Jan 2100 00:00:00 GMT",
];

describe.for(Object.keys(ADAPTERS))("through the %s adapter", (adapter) => {
  test.for([
    [{ "if-none-match": '"a,b", TAG' }, 304],
    [{ "if-none-match": "W/TAG" }, 304],
    [{ "if-none-match": "*" }, 304],
    [{ "if-none-match": "TAG", range: "bytes=500-" }, 304],
    [{ "if-none-match": '"other"', "if-modified-since": AFTER }, 200],
    [{ "if-modified-since": TIME }, 304],
    [{ "if-modified-since": "Sun Nov  6 08:49:37 1994" }, 304],
    [{ "if-modified-since": "Sunday, 06-Nov-94 08:49:37 GMT" }, 304],
    [{ "if-modified-since": BEFORE }, 200],
    [{ "if-modified-since": "2100" }, 200],
    [{ "if-match": "TAG", "if-unmodified-since": BEFORE }, 200],
    [{ "if-match": "*" }, 200],
    [{ "if-match": "W/TAG" }, 412],
    [{ "if-match": '"other"', "if-none-match": "TAG" }, 412],
    [{ "if-unmodified-since": BEFORE }, 412],
    [{ "if-unmodified-since": TIME }, 200],
    [{ "if-range": "TAG", range: "bytes=0-0" }, 206],
    [{ "if-range": TIME, range: "bytes=0-0" }, 206],
    [{ "if-range": "W/TAG", range: "bytes=0-0" }, 200],
    [{ "if-range": AFTER, range: "bytes=0-0" }, 200],
  ])("%o gives %i", async ([fields, status]) => {
    const request = await serving(adapter, withModTime(SERVED_PACK, new Date(Date.parse(TIME) + 500)));
    const { etag, "last-modified": modified } = (await request("/100.bin")).headers;
    expect([etag, modified]).toEqual([expect.stringMatching(/^"[^"]+"$/), TIME]);
    const reply = await request(
      "/100.bin",
      Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, value.replace("TAG", etag)])),
    );
    expect(reply.status).toBe(status);
    if (status === 304) expect(reply).toMatchObject({ text: "", headers: { etag, "cache-control": "no-cache" } });
  });

  test("versions with equal size, CRC and no time have different ETags, and each revalidates", async () => {
    const tags = [];
    for (const text of ["plumless", "buckeroo"]) {
      const request = await serving(
        adapter,
        await new Compiler({ cache: false }).compile(new MemoryFS({ "a.txt": text })),
      );
      const { headers } = await request("/a.txt");
      expect(headers["last-modified"]).toBeUndefined();
      expect((await request("/a.txt", { "if-none-match": headers.etag })).status).toBe(304);
      expect((await request("/a.txt", { "if-modified-since": AFTER })).status).toBe(200);
      tags.push(headers.etag);
    }
    expect(tags[0]).not.toBe(tags[1]);
  });
});
