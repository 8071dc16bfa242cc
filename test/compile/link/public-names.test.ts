import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { MemoryFS } from "zassets";
import { Compiler } from "zassets/compile";
import { linked, registered } from "../../support/public.js";

test("nothing is guessed from the shape of a name", async () => {
  const { url } = await linked({ "jquery-1.8.3.js": "var a", "app.0123456789abcdef.js": "var b" });
  for (const path of ["jquery-1.8.3.js", "app.0123456789abcdef.js"])
    expect(url(path)).toMatch(/^\/asset\/(?!0123)[0-9a-f]{16}\.js$/);
});

test("a public name is the hash of the bytes that are served", async () => {
  const files = new MemoryFS({ "css/a.css": "a{b:url(../i.png)}", "i.png": "image" });
  const names = registered(await new Compiler({ sum: "sha256", cache: false }).compile(files));
  const sha256 = (text) => createHash("sha256").update(text).digest("hex");
  const linked = `a{b:url(${sha256("image")}.png)}`;
  expect(names.name("site", "css/a.css")).toBe(`/asset/${sha256(linked)}.css`);
  expect(names.readText(`${sha256(linked)}.css`)).toBe(linked);
});
