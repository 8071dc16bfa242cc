import sharp from "sharp";
import { expect, test } from "vitest";
import { fileServer } from "zassets";
import { listen } from "../../support/http.js";
import { compile } from "../../support/project.js";

test("images without an extension, and well-known names, get their types", async () => {
  const image = sharp({ create: { width: 2, height: 2, channels: 3, background: "red" } });
  const files = {
    "opengraph-image": [await image.png().toBuffer(), "image/png"],
    "blog/twitter-image": [await image.jpeg().toBuffer(), "image/jpeg"],
    icon: [await image.webp().toBuffer(), "image/webp"],
    icon1: [await image.gif().toBuffer(), "image/gif"],
    icon2: [await image.avif().toBuffer(), "image/avif"],
    ".well-known/apple-app-site-association": ["{}", "application/json"],
    ".well-known/webfinger": ["{}", "application/jrd+json"],
    webfinger: ["{}", "application/octet-stream"],
    drawing: ["<svg/>", "application/octet-stream"],
  };
  const contents = Object.fromEntries(Object.entries(files).map(([path, [bytes]]) => [path, bytes]));
  const origin = await listen(fileServer((await compile(contents, { refine: false, prebuilt: true })).pack));
  for (const [path, [, type]] of Object.entries(files))
    expect([path, (await fetch(`${origin}/${path}`)).headers.get("content-type")]).toEqual([path, type]);
});
