import sharp from "sharp";
import { expect, test } from "vitest";
import { grainy, widthOf } from "../../../support/images.js";
import { compile } from "../../../support/project.js";

test("a photograph loses its location, and keeps its copyright and panorama", async () => {
  const exif = { IFD0: { Copyright: "A. Maker" }, IFD3: { GPSMapDatum: "my garden" } };
  const xmp = '<x:xmpmeta xmlns:x="adobe:ns:meta/"><r xmlns:GPano="p" GPano:FullPanoWidthPixels="400"/></x:xmpmeta>';
  const { pack } = await compile(
    {
      "a.jpg": await grainy(400, 400).withExif(exif).jpeg().toBuffer(),
      "b.jpg": await grainy(400, 400).withExif(exif).withXmp(xmp).jpeg().toBuffer(),
    },
    { imageSize: "100x100" },
  );
  const facts = async (path) => [
    await widthOf(pack, path),
    ...["A. Maker", "my garden", "GPano"].map((text) => pack.read(path).includes(text)),
  ];
  expect([await facts("a.jpg"), await facts("b.jpg")]).toEqual([
    [100, true, false, false],
    [400, true, false, true],
  ]);
});

test.for([2, 300])("an animated WebP of %i frames is packed without its location", async (pages) => {
  const frame = (background) =>
    sharp({ create: { width: 1280, height: 720, channels: 3, background } })
      .png()
      .toBuffer();
  const two = await sharp([await frame("red"), await frame("blue")], { join: { animated: true } })
    .withExif({ IFD0: { Copyright: "Our own" }, IFD3: { GPSMapDatum: "secret place" } })
    .webp({ effort: 0 })
    .toBuffer();
  const [from, to] = [two.indexOf("ANMF"), two.lastIndexOf("EXIF")];
  const film = Buffer.concat([
    two.subarray(0, from),
    ...Array(pages / 2).fill(two.subarray(from, to)),
    two.subarray(to),
  ]);
  film.writeUInt32LE(film.length - 8, 4);
  const packed = (await compile({ "a.webp": film })).pack.read("a.webp");
  expect([film, packed].map((bytes) => [bytes.includes("secret place"), bytes.includes("Our own")])).toEqual([
    [true, true],
    [false, true],
  ]);
  expect((await sharp(packed).metadata()).pages).toBe(pages);
});
