import { crc32 } from "node:zlib";
import sharp from "sharp";
import { expect, test } from "vitest";
import { noise, plain } from "../../../support/images.js";
import { compile, read, samples } from "../../../support/project.js";

const images = samples("images");
const refined = async (name, bytes, options) => (await compile({ [name]: bytes }, options)).pack.read(name);

/** The mean difference of two images' channels, from 0 to 255, as sRGB at a small size. */
async function difference(...pair) {
  const [a, b] = await Promise.all(
    pair.map((bytes) => sharp(bytes).autoOrient().resize(8, 8, { fit: "fill" }).raw().toBuffer()),
  );
  return a.reduce((sum, value, at) => sum + Math.abs(value - b[at]), 0) / a.length;
}

function chunk(type, data) {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
  bytes.writeUInt32BE(data.length);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

test.for([1, 3, 6])("EXIF orientation %i is turned upright", async (orientation, context) => {
  const result = await refined("a.jpg", read(images(context), `exif--Landscape_${orientation}.jpg`));
  expect(await sharp(result).metadata()).toMatchObject({ width: 1620, height: 1080 });
  expect((await sharp(result).metadata()).exif).toBeUndefined();
  expect(await difference(result, read(images(context), "exif--Landscape_1.jpg"))).toBeLessThan(2);
});

test.for(["jpeg", "png", "webp"])("the location is removed from a %s that cannot be made smaller", async (format) => {
  const source = sharp(noise(64 * 64 * 3), { raw: { width: 64, height: 64, channels: 3 } }).withExif({
    IFD3: { GPSLatitudeRef: "N", GPSLatitude: "51/1 30/1 0/1" },
  });
  const original = await source[format]({ quality: 5 }).toBuffer();
  const result = await refined(`a.${format}`, original);
  expect(await difference(result, original)).toBe(0);
  expect((await sharp(result).metadata()).exif).toBeUndefined();
});

test.for(["sharp--rotating-squares.webp", "sharp--rotating-squares.gif", "pillow--delay.png"])(
  "%s keeps every frame",
  async (name, context) => {
    const original = read(images(context), name);
    expect(await refined(name, original)).toEqual(original);
    const small = await refined(name, original, { imageSize: "40x40" });
    const { pages, delay, loop } = await sharp(original).metadata();
    if (name.endsWith("webp")) expect(await sharp(small).metadata()).toMatchObject({ width: 40, pages, delay, loop });
    else expect(small).toEqual(original);
  },
);

test("a small palette PNG that would grow stays as it is", async () => {
  const original = await sharp(noise(48 * 48 * 3), { raw: { width: 48, height: 48, channels: 3 } })
    .png({ colours: 4 })
    .toBuffer();
  expect(await refined("a.png", original)).toEqual(original);
});

test.for(["sharp--p3.png", "sharp--tbgn2c16.png", "pillow--pil_sample_cmyk.jpg"])(
  "%s keeps its colours when it is resized",
  async (name, context) => {
    const original = read(images(context), name);
    const { space, depth, hasAlpha, hasProfile, width } = await sharp(original).metadata();
    const result = await refined(name, original, { imageSize: `${Math.floor(width / 4)}x9999` });
    expect(await sharp(result).metadata()).toMatchObject({
      width: Math.floor(width / 4),
      space,
      depth,
      hasAlpha,
      hasProfile,
    });
    expect(
      await difference(
        ...(await Promise.all([result, original].map((bytes) => sharp(bytes).flatten().png().toBuffer()))),
      ),
    ).toBeLessThan(4);
  },
);

test.for(
  [
    ["srgb", undefined],
    ["srgb", "p3"],
    ["rgb16", undefined],
    ["rgb16", "p3"],
    ["b-w", undefined],
    ["grey16", undefined],
  ].flatMap((row) => [
    [...row, 3],
    [...row, 4],
  ]),
)("a %s PNG with the profile %s and %i channels has the same pixels", async ([space, profile, channels]) => {
  let source = sharp(noise(8 * 8 * channels), { raw: { width: 8, height: 8, channels } })
    .resize(64, 64)
    .toColourspace(space);
  if (profile) source = source.withIccProfile(profile);
  const original = await source.png({ compressionLevel: 0 }).toBuffer();
  const result = await refined("a.png", original);
  const pixels = async (bytes) =>
    [
      await sharp(bytes, { ignoreIcc: true }).toColourspace(space).raw({ depth: "ushort" }).toBuffer(),
      (await sharp(bytes).metadata()).icc,
    ].map((part) => part?.toString("hex"));
  expect(result.length).toBeLessThan(original.length);
  expect(await pixels(result)).toEqual(await pixels(original));
});

test("a PNG keeps its gamma", async () => {
  const [png, gamma] = [
    await plain(99, 99).png({ compressionLevel: 0 }).toBuffer(),
    chunk("gAMA", Buffer.from([0, 1, 0x86, 0xa0])),
  ];
  const result = await refined("a.png", Buffer.concat([png.subarray(0, 33), gamma, png.subarray(33)]));
  expect([result.length < png.length, result.includes(gamma)]).toEqual([true, true]);
});

test.for([
  ["a.jpg", "png"],
  ["PHOTO.JPG", "jpeg"],
])("%s is handled as the %s that it is", async ([name, format]) => {
  expect(await sharp(await refined(name, await plain(3840, 100)[format]().toBuffer())).metadata()).toMatchObject({
    format,
    width: 1920,
  });
});

test.for([
  ["empty", async () => ""],
  ["Git LFS pointer", async () => "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 9\n"],
  ["not an image", async () => "<html>404</html>"],
  ...["jpeg", "png", "webp"].map((format) => [
    "cut off",
    async () =>
      (
        await sharp(noise(30_000), { raw: { width: 100, height: 100, channels: 3 } })
          [format]()
          .toBuffer()
      ).subarray(0, -2000),
  ]),
  [
    "268 megapixels",
    async () => {
      const png = await plain(1, 1).png().toBuffer();
      return Buffer.concat([
        png.subarray(0, 8),
        chunk("IHDR", Buffer.from([0, 0, 0x50, 0, 0, 0, 0x50, 0, 8, 2, 0, 0, 0])),
        png.subarray(33),
      ]);
    },
  ],
])("an image error names the file, and says %s", async ([cause, make]) => {
  await expect(refined("img/a.png", await make())).rejects.toThrow(new RegExp(`^web/img/a\\.png: .*${cause}`));
});

test.for([
  ["index.html", '<img srcset="a.png 3000w" sizes="600px">', 3000],
  ["a.css", ".i { background: url(a.png) } .i-two { background-position: -32px 0 }", 3000],
  ["a.css", ".hero { background: url(a.png) center / cover } .i { background-position: -32px 0 }", 1920],
])("with %s saying %s, a wide image ends up %i wide", async ([path, text, width]) => {
  const { pack, warnings } = await compile({ [path]: text, "a.png": await plain(3000, 10).png().toBuffer() });
  expect([(await sharp(pack.read("a.png")).metadata()).width, warnings]).toEqual([width, []]);
});

test("resizing never makes a file larger", async () => {
  const stripes = Buffer.from(Array.from({ length: 397 * 397 }, (_, index) => ((index % 397) % 7 < 3 ? 0 : 255)));
  const original = await sharp(stripes, { raw: { width: 397, height: 397, channels: 1 } })
    .png({ palette: true, colours: 2, compressionLevel: 9 })
    .toBuffer();
  const { pack } = await compile({ "i.png": original }, { imageSize: "390x390" });
  expect(pack.read("i.png").length).toBeLessThanOrEqual(original.length);
});

test.for(["jpeg", "png", "webp"])("a %s is fitted inside the box, and never enlarged", async (format) => {
  const files = {
    [`wide.${format}`]: await plain(4000, 1000)[format]().toBuffer(),
    [`small.${format}`]: await plain(40, 30)[format]().toBuffer(),
  };
  const sizes = async (options) => {
    const { pack } = await compile(files, options);
    return Promise.all(
      pack.list().map((path) =>
        sharp(pack.read(path))
          .metadata()
          .then((facts) => `${facts.format} ${facts.width}x${facts.height}`),
      ),
    );
  };
  expect(await sizes()).toEqual([`${format} 40x30`, `${format} 1920x480`]);
  expect(await sizes({ imageSize: "none" })).toEqual([`${format} 40x30`, `${format} 4000x1000`]);
});
