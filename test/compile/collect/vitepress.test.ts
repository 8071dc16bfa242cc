import { xxhashBase16, xxhashBase36, xxhashBase64Url } from "rollup/dist/native.js";
import { expect, test } from "vitest";
import { noise } from "../../support/images.js";
import { compile } from "../../support/project.js";
import { registered } from "../../support/public.js";

async function immutableOf(files) {
  const { pack } = await compile(files, { refine: false, prebuilt: true });
  const names = registered(pack);
  return pack.list().filter((path) => names.name("site", path) === `/${path}`);
}

test("VitePress's scripts and sheet are immutable, and public files that look like them are not", async () => {
  const imports = 'import{a}from"./chunks/framework.CfZiUrzc.js";';
  const built = {
    "assets/Guide_a.md.DoXlmmAv.js": imports,
    "assets/Guide_a.md.DoXlmmAv.lean.js": imports,
    "assets/app.CHKDIvwa.js": 'import{t}from"./chunks/theme.CjhAd76h.js";',
    "assets/chunks/framework.CfZiUrzc.js": "",
    "assets/chunks/search.KZSx5aRP.js": "",
    "assets/chunks/theme.CjhAd76h.js": 'import("./search.KZSx5aRP.js")',
    [`assets/style.${xxhashBase64Url(Buffer.from("a{top:0}\n/*$vite$:1*/")).slice(0, 8)}.css`]: "a{top:0}\n",
  };
  const own = { "assets/logo.Version2.png": "logo", "assets/app.Release1.js": "", "assets/chunks/own.Release1.js": "" };
  const site = { ...built, ...own, "hashmap.json": '{"guide_a.md":"DoXlmmAv"}' };
  expect(await immutableOf(site)).toEqual(Object.keys(built));
});

test("an asset of any size is immutable if its name has Rollup's hash of its bytes, in any spelling", async () => {
  const sizes = [...Array(260).keys(), 1023, 1024, 1025, 2048, 2049, 100_000];
  const files = { "hashmap.json": "{}" };
  for (const size of sizes) {
    const hash = [xxhashBase64Url, xxhashBase36, xxhashBase16][size % 3](noise(size)).slice(0, 8);
    files[`assets/right.${hash}.bin`] = noise(size);
    files[`assets/wrong.${hash}.bin`] = noise(size + 1);
  }
  const right = Object.keys(files).filter((path) => path.includes("right."));
  expect(await immutableOf(files)).toEqual(right.sort());
});
