import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { linked } from "../../support/public.js";

test("integrity matches the bytes that are served, by path and by public name", async () => {
  const css = "a { b: url(f.bin) }";
  const sri = (algorithm, bytes) => `${algorithm}-${createHash(algorithm).update(bytes).digest("base64")}`;
  const { pack, shown, names, url } = await linked({
    "index.html": `<link rel="stylesheet" href="a.css" integrity="${sri("sha256", css)}">`,
    "a.css": css,
    "f.bin": "",
  });
  expect(pack.readText("index.html")).toContain(sri("sha256", pack.read("a.css")));
  expect(await shown("index.html")).toContain(sri("sha384", names.read(url("a.css"))));
});
