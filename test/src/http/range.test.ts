import { describe, expect, test } from "vitest";
import { ADAPTERS } from "../../support/http.js";
import { HUNDRED, serving } from "../../support/served-pack.js";

describe.for(Object.keys(ADAPTERS))("through the %s adapter", (adapter) => {
  test.for([
    ["bytes=0-0", 206, 0, 0],
    ["bytes=-8", 206, 92, 99],
    ["bytes=0-999", 206, 0, 99],
    ["bytes=90-", 206, 90, 99],
    ["BYTES=-999", 206, 0, 99],
    ["bytes=200-300, 5-6", 206, 5, 6],
    ["bytes=100-", 416],
    ["bytes=-0", 416],
    ["bytes=99999999999999999999999-", 416],
    ["bytes=5-2", 200],
    ["bytes=0-1,5-6", 200],
    ["bytes=a-b", 200],
    ["lines=0-1", 200],
  ])("Range: %s gives %i", async ([range, status, first, last]) => {
    const reply = await (await serving(adapter))("/100.bin", { range });
    expect(reply.status).toBe(status);
    expect(reply.headers["content-range"]).toBe({ 206: `bytes ${first}-${last}/100`, 416: "bytes */100" }[status]);
    if (status !== 416) expect(reply.body).toEqual(status === 200 ? HUNDRED : HUNDRED.subarray(first, last + 1));
    expect(Number(reply.headers["content-length"])).toBe(reply.body.length);
  });
});
