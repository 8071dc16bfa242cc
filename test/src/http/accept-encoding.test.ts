import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { ADAPTERS } from "../../support/http.js";
import { PROSE, serving } from "../../support/served-pack.js";

describe.for(Object.keys(ADAPTERS))("through the %s adapter", (adapter) => {
  test.for([
    ["gzip, deflate, br", "br"],
    ["GZIP", "gzip"],
    ["br;q=0.5, gzip;q=0.8", "gzip"],
    ["gzip;q=0", undefined],
    ["*", "br"],
    ["*, br ; q=0", "gzip"],
    ["gzip;q=0.5, identity", undefined],
    ["zstd", undefined],
    ["", undefined],
  ])("Accept-Encoding: %s gives %s", async ([field, coding]) => {
    const { headers, body } = await (await serving(adapter))("/prose.txt", { "accept-encoding": field });
    expect([headers["content-encoding"], headers.vary]).toEqual([coding, "Accept-Encoding"]);
    expect(({ br: brotliDecompressSync, gzip: gunzipSync }[coding] ?? String)(body).toString()).toBe(PROSE);
  });
});
