import { chunksOfPng } from "./png-chunks.js";

const HAS_EXIF_FLAG = 0x08;
const START_OF_SCAN = 0xda;

/** An image without its EXIF data. Its pixels are not touched. */
export function withoutExif(image: Buffer, format: string): Buffer {
  if (format === "jpeg") return jpegWithoutExif(image);
  if (format === "webp") return webpWithoutExif(image);
  const kept = chunksOfPng(image).filter(({ type }) => type !== "eXIf");
  return Buffer.concat([image.subarray(0, 8), ...kept.map(({ bytes }) => bytes)]);
}

function jpegWithoutExif(jpeg: Buffer): Buffer {
  const kept = [jpeg.subarray(0, 2)];
  let at = 2;
  while (at + 4 <= jpeg.length && jpeg[at] === 0xff && jpeg[at + 1] !== START_OF_SCAN && jpeg[at + 1] !== 0xff) {
    const segment = jpeg.subarray(at, at + 2 + jpeg.readUInt16BE(at + 2));
    if (segment.toString("latin1", 4, 9) !== "Exif\0") kept.push(segment);
    at += segment.length;
  }
  return Buffer.concat([...kept, jpeg.subarray(at)]);
}

function webpWithoutExif(webp: Buffer): Buffer {
  const kept = [webp.subarray(0, 12)];
  for (let at = 12; at + 8 <= webp.length; ) {
    const size = webp.readUInt32LE(at + 4);
    const chunk = webp.subarray(at, at + 8 + size + (size % 2));
    if (chunk.toString("latin1", 0, 4) !== "EXIF") kept.push(chunk);
    at += chunk.length;
  }
  const result = Buffer.concat(kept);
  result.writeUInt32LE(result.length - 8, 4);
  if (result.toString("latin1", 12, 16) === "VP8X") result.writeUInt8(result.readUInt8(20) & ~HAS_EXIF_FLAG, 20);
  return result;
}
