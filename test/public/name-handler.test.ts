import { describe, expect, test } from "vitest";
import { ADAPTERS } from "../support/http.js";
import { registered } from "../support/public.js";
import { HUNDRED, SERVED_PACK } from "../support/served-pack.js";

describe.for(Object.keys(ADAPTERS))("through the %s adapter", (adapter) => {
  test("public names are immutable, allow any origin, and are served with or without the prefix", async () => {
    const names = registered(SERVED_PACK);
    const request = await ADAPTERS[adapter](names.handler);
    const url = names.name("site", "100.bin");
    const headers = { "cache-control": "public, max-age=31536000, immutable", "access-control-allow-origin": "*" };
    for (const path of [url, `${url}?v=1`, url.replace("/asset", "")])
      expect(await request(path)).toMatchObject({ body: HUNDRED, headers });
    expect(await request(url, { "if-none-match": "*" })).toMatchObject({ status: 304, headers });
    expect(await request("/asset/100.bin")).toMatchObject({ status: 404, headers: { "cache-control": "no-store" } });
  });
});
