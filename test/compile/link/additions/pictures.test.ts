import { expect, test } from "vitest";
import { openPage, openSite } from "../../../support/browser.js";
import { listen } from "../../../support/http.js";
import { grainy } from "../../../support/images.js";
import { pageWith } from "../../../support/pages.js";

const photo = (height) => grainy(500, height).png().toBuffer();
const PHOTOS = { "a.png": await photo(50), "b.png": await photo(100) };
const image = (more = "") => `<div class="card"><img src="a.png" sizes="100vw" ${more}><b>b</b></div>`;
const open = (context, page) => openSite(context, { ...PHOTOS, "index.html": page }, { responsive: "a.png" });
const boxesOf = ({ page }) => page.$$eval("img, b", (all) => all.map((each) => each.getBoundingClientRect().toJSON()));

test.for([
  ["", "", "500.avif"],
  ["img { max-height: 20px }", "", "500.avif"],
  [".card { display: flex; flex-direction: column }", "", "500.avif"],
  ["img { width: auto }", 'width="200"', "500.avif"],
  ["@media print { img { width: 200px } }", "", "500.avif"],
  ["img { width: 200px } ul > li:first-child, .x:not(:last-child) { margin: 9px }", "", "320.avif"],
  [".card > :first-child { margin: 9px }", 'width="200"', "320.webp"],
  [".card { & > [src] { margin: 9px } }", 'style="width: 200px"', "320.webp"],
  [".card:has(> img) { margin: 9px }", 'width="200"', "320.webp"],
  [":is(img, video) + b { margin: 9px }", 'width="200"', "320.webp"],
])("the layout is as from disk under { %s } with <img %s>", async ([css, attributes, copy], context) => {
  const page = pageWith(`<style>${css}</style>`, image(attributes).replace("100vw", "300px"));
  const disk = await listen((req, res) => res.end(req.url === "/a.png" ? PHOTOS["a.png"] : page));
  const fromDisk = await boxesOf(await openPage(context, disk, { isShared: true }));
  const site = await open(context, page);
  expect(await boxesOf(site)).toEqual(fromDisk);
  expect(await site.page.$eval("img", (each) => new URL(each.currentSrc).pathname)).toBe(
    site.names.name("site", `a.png.${copy}`),
  );
});

test("an image with no width is not stretched to its sizes", async (context) => {
  expect((await boxesOf(await open(context, pageWith("", image()))))[0].width).toBe(500);
});

test("the picture that code sets is shown", async (context) => {
  const code = "window.show = (url) => { const img = document.images[0]; img.src = url; return img.decode() }";
  const site = await open(context, pageWith("", `${image('width="500"')}<script>${code}</script>`));
  await site.page.evaluate("show('b.png')");
  expect((await boxesOf(site))[0].height).toBe(100);
});

test("a preloaded image is downloaded once", async (context) => {
  const site = await open(context, pageWith('<link rel="preload" as="image" href="a.png">', image('width="500"')));
  expect(site.requests.filter((url) => /\.(?:png|avif|webp)$/.test(url))).toHaveLength(1);
});
