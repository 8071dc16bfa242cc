import { gunzipSync } from "node:zlib";
import AdmZip from "adm-zip";
import { describe, expect, test, vi } from "vitest";
import { LocalFS, Store } from "zassets";
import { ADAPTERS } from "../../support/http.js";
import { noise } from "../../support/images.js";
import { folder } from "../../support/project.js";
import { PROSE, serving } from "../../support/served-pack.js";

const LARGE = {
  "stored.bin": noise(5_000_000),
  "deflated.txt": Buffer.alloc(5_000_000, `${noise(9000).toString("hex")}`),
};

function zipOf(files) {
  const zip = new AdmZip();
  for (const [path, bytes] of Object.entries(files))
    zip.addFile(path, bytes).header.method = path.endsWith(".bin") ? 0 : 8;
  return zip.toBuffer();
}

describe.for(Object.keys(ADAPTERS))("through the %s adapter", (adapter) => {
  test("each encoding has its own ETag, a range is of the plain bytes, and Vary needs a choice", async () => {
    const request = await serving(adapter);
    const replies = await Promise.all(
      ["br", "gzip", "identity"].map((coding) => request("/prose.txt", { "accept-encoding": coding })),
    );
    expect(new Set(replies.map(({ headers }) => headers.etag)).size).toBe(3);
    expect((await request("/prose.txt", { "accept-encoding": "br", range: "bytes=0-3" })).text).toBe("Text");
    expect((await request("/100.bin", { "accept-encoding": "br" })).headers.vary).toBeUndefined();
  });

  test("HEAD has the headers of GET, and other methods get 405", async () => {
    const request = await serving(adapter);
    expect(await request("/100.bin", { range: "bytes=0-0" }, "HEAD")).toMatchObject({
      status: 200,
      text: "",
      headers: { "content-length": "100" },
    });
    expect(await request("/100.bin", {}, "DELETE")).toMatchObject({ status: 405, headers: { allow: "GET, HEAD" } });
  });

  test.for(Object.keys(LARGE))("the large file %s streams, whole and in part", async (path) => {
    for (const files of [Store.fromBytes(zipOf(LARGE)), new LocalFS(folder(LARGE))]) {
      const request = await serving(adapter, files);
      expect((await request(`/${path}`)).body.equals(LARGE[path])).toBe(true);
      expect(
        (await request(`/${path}`, { range: "bytes=4000000-4300000" })).body.equals(
          LARGE[path].subarray(4_000_000, 4_300_001),
        ),
      ).toBe(true);
      const { headers, body } = await request(`/${path}`, { "accept-encoding": "gzip" });
      expect((headers["content-encoding"] ? gunzipSync(body) : body).equals(LARGE[path])).toBe(true);
    }
  });

  test.for([
    ["small.txt", Buffer.from(PROSE + noise(900).toString("hex"))],
    ["small.bin", noise(999)],
    ...Object.entries(LARGE),
  ])("a corrupt %s never comes out complete", async ([path, bytes]) => {
    const warn = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
    const zip = zipOf({ [path]: bytes, z: Buffer.from("fine") });
    zip[500] ^= 1;
    const request = await serving(adapter, Store.fromBytes(zip));
    for (const fields of [{}, { "accept-encoding": "gzip" }, { range: "bytes=0-900" }]) {
      expect([500, "cut"]).toContain(
        await request(`/${path}`, fields).then(
          ({ status }) => status,
          () => "cut",
        ),
      );
    }
    expect((await request("/z")).text).toBe("fine");
    warn.mockRestore();
  });
});
