import sharp from "sharp";
import { expect, test } from "vitest";
import { openSite } from "../../support/browser.js";
import { grainy } from "../../support/images.js";

test("responsive copies are narrower and smaller, keep transparency, and reach pages and publicImage", async (context) => {
  const photo = await grainy(700, 350).ensureAlpha(0.5).png().toBuffer();
  const page = '<!doctype html><div><img src="p/a.png" sizes="300px" width="300"></div>';
  const site = await openSite(
    context,
    { "index.html": page, "flex.html": `${page}<style>div > img { top: 0 }</style>`, "p/a.png": photo, "b.png": photo },
    { responsive: "p/*" },
  );
  const copies = site.pack.glob("p/a.png.*");
  expect(copies).toEqual(expect.arrayContaining(["p/a.png.320.avif", "p/a.png.700.webp"]));
  for (const path of copies) {
    const { width, hasAlpha } = await sharp(site.pack.read(path)).metadata();
    expect([width <= 700, hasAlpha, site.pack.read(path).length < site.pack.read("p/a.png").length]).toEqual([
      true,
      true,
      true,
    ]);
  }
  const shown = () =>
    site.page.$eval("img", (image) => [new URL(image.currentSrc).pathname, image.parentNode.nodeName]);
  expect(await shown()).toEqual([site.names.name("site", "p/a.png.320.avif"), "PICTURE"]);
  await site.page.goto(`${site.origin}/flex.html`);
  expect(await shown()).toEqual([site.names.name("site", "p/a.png.320.webp"), "DIV"]);
  expect(site.names.image("site", "p/a.png", { alt: '"', width: 100 })).toMatch(
    /^<picture><source type="image\/avif" .* 700w" sizes="100vw">.*width="100" height="50" alt="&(?:quot|#34);"><\/picture>$/,
  );
  expect(site.names.image("site", "b.png")).toBe(`<img src="${site.names.name("site", "b.png")}">`);
});
