import sharp from "sharp";

/** An image of one colour. */
export const plain = (width, height, background = "#c33") =>
  sharp({ create: { width, height, channels: 3, background } });

/** A small PNG that differs for each `width`. */
export const png = (width = 2) => plain(width, 2).png().toBuffer();

/** Bytes that do not compress, the same on every run. */
export function noise(length, seed = 1) {
  const bytes = Buffer.alloc(length);
  let state = seed * 2654435761 || 1;
  for (let at = 0; at < length; at++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    bytes[at] = state;
  }
  return bytes;
}

/** An image with a photograph's grain. */
export const grainy = (width, height) =>
  sharp({ create: { width, height, channels: 3, noise: { type: "gaussian", mean: 128, sigma: 9 } } });

/** The width of an image in a pack. */
export const widthOf = async (pack, path) => (await sharp(pack.read(path)).metadata()).width;

/** A PNG that refining would make smaller. */
export const LOOSE_PNG = await plain(40, 40, "red").png({ compressionLevel: 0 }).toBuffer();
