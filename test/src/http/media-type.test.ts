import { describe, expect, test } from "vitest";
import { ADAPTERS } from "../../support/http.js";
import { serving } from "../../support/served-pack.js";

describe.for(Object.keys(ADAPTERS))("through the %s adapter", (adapter) => {
  test.for([
    ["a.mjs", "text/javascript; charset=utf-8"],
    ["a.wasm", "application/wasm"],
    ["a.webmanifest", "application/manifest+json"],
    ["a.woff2", "font/woff2"],
    ["a.CSS", "text/css; charset=utf-8"],
    ["a.unknown-kind", "application/octet-stream"],
  ])("%s is %s", async ([path, type]) => {
    expect((await (await serving(adapter))(`/${path}`)).headers).toMatchObject({
      "content-type": type,
      "x-content-type-options": "nosniff",
    });
  });
});
