import { expect, test } from "vitest";
import { blobs, linked } from "../../support/public.js";

test("what is referred to is packed, unless it is a dot-name, was excluded, or lies outside the project", async () => {
  const urls = [
    "_img/a.gif",
    "../lib/b.gif",
    "../node_modules/katex/dist/fonts/KaTeX_Main-Bold.woff2",
    ".hidden/c.gif",
    "omitted.gif",
    "../.env",
    `${"../".repeat(9)}etc/passwd`,
  ];
  const files = {
    "a.css": `a{b:${urls.map((url) => `url(${url})`)}}`,
    ...blobs("_img/a.gif", "_img/unused.gif", ".hidden/c.gif", "omitted.gif"),
  };
  const { pack, warnings } = await linked(files, {
    outside: blobs("lib/b.gif", ".env"),
    packages: ["katex"],
    omit: "omitted.gif",
  });
  expect(pack.list()).toEqual([
    "_external/lib/b.gif",
    "_img/a.gif",
    "a.css",
    "node_modules/katex/dist/fonts/KaTeX_Main-Bold.woff2",
  ]);
  expect(pack.readText("a.css")).toContain("url(_img/a.gif),url(_external/lib/b.gif),url(node_modules/katex/");
  expect(
    warnings.map((warning) => /is not packed, since it (is a dot-name|lies outside)/.exec(warning)?.[1]).sort(),
  ).toEqual([...Array(3).fill("is a dot-name"), "lies outside"]);
});
