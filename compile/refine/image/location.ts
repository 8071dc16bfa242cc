import { crc32, inflateSync } from "node:zlib";
import { MIB } from "../../../src/limits.js";
import { chunksOfPng } from "./png-chunks.js";

const GPS_POINTER = 0x8825;
const ENTRY_BYTES = 12;
/** The size of one value of each TIFF field type, by its number. */
const TYPE_BYTES = [0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4];

/** XMP's properties of a position, as attributes and as elements. Drones write their own. */
const XMP_POSITION =
  /\s[\w-]+:(?:GPS\w+|(?:Absolute)?(?:Latitude|Longt?itude|Altitude))\s*=\s*(?:"[^"]*"|'[^']*')|<([\w-]+:(?:GPS\w+|Latitude|Longt?itude))\b[^>]*>[^<]*<\/\1>/gi;

/**
 * An image without where it was taken, and with all else. In a JPEG nothing moves, since a gain map or a second picture
 * is found by its offset.
 */
export function withoutLocation(original: Buffer, format: string): Buffer {
  const image = Buffer.from(original);
  if (format === "png") return cleanPng(image);
  if (format === "webp") cleanWebp(image);
  else cleanJpeg(image);
  return image;
}

/** Every APP1 segment is looked for, since the pictures that follow the first have their own. */
function cleanJpeg(jpeg: Buffer): void {
  for (
    let at = jpeg.indexOf("ffe1", 0, "hex");
    at >= 0 && at + 10 < jpeg.length;
    at = jpeg.indexOf("ffe1", at + 2, "hex")
  ) {
    const segment = jpeg.subarray(at + 4, at + 2 + jpeg.readUInt16BE(at + 2));
    const head = segment.toString("latin1", 0, 20);
    if (head.startsWith("Exif\0")) cleanExif(segment);
    else if (head === "http://ns.adobe.com/") cleanXmp(segment);
  }
}

function cleanWebp(webp: Buffer): void {
  for (let at = 12; at + 8 <= webp.length; ) {
    const size = webp.readUInt32LE(at + 4);
    const type = webp.toString("latin1", at, at + 4);
    if (type === "EXIF") cleanExif(webp.subarray(at + 8, at + 8 + size));
    if (type === "XMP ") cleanXmp(webp.subarray(at + 8, at + 8 + size));
    at += 8 + size + (size % 2);
  }
}

function cleanPng(png: Buffer): Buffer {
  const kept = chunksOfPng(png).filter(({ type, bytes }) => {
    const data = bytes.subarray(8, -4);
    if (type === "eXIf") cleanExif(data);
    else if (/^(?:tEXt|zTXt|iTXt)$/.test(type)) {
      if (hidesLocation(data)) return false;
      cleanXmp(data);
    } else return true;
    bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
    return true;
  });
  return Buffer.concat([png.subarray(0, 8), ...kept.map(({ bytes }) => bytes)]);
}

/** Whether a PNG's text chunk has a position in a form that cannot be edited in place: compressed, or as hex. */
function hidesLocation(data: Buffer): boolean {
  const keyword = data.toString("latin1", 0, data.indexOf(0));
  if (/^exif:GPS/i.test(keyword)) return true;
  if (!/^Raw profile type|^XML:com\.adobe\.xmp$/.test(keyword)) return false;
  let text = data;
  try {
    text = inflateSync(data.subarray(data.indexOf(0x78, keyword.length)), { maxOutputLength: 16 * MIB });
  } catch {
    // It is not compressed.
    if (keyword.startsWith("XML")) return false;
  }
  return /GPS|88250004|25880400|475053/.test(text.toString("latin1").replace(/\s/g, ""));
}

function cleanXmp(packet: Buffer): void {
  for (const { 0: found, index } of packet.toString("latin1").matchAll(XMP_POSITION))
    packet.fill(" ", index, index + found.length);
}

/** Wipes the GPS directory with its values, and takes the pointer to it out of the first directory. */
function cleanExif(exif: Buffer): void {
  const tiff = exif.toString("latin1", 0, 4) === "Exif" ? exif.subarray(6) : exif;
  const view = new DataView(tiff.buffer, tiff.byteOffset, tiff.length);
  const isLittle = tiff[0] === 0x49;
  const short = (at: number): number => view.getUint16(at, isLittle);
  const long = (at: number): number => view.getUint32(at, isLittle);
  const entriesOf = (directory: number): number[] =>
    Array.from({ length: short(directory) }, (_, index) => directory + 2 + index * ENTRY_BYTES);
  const endOf = (directory: number): number => directory + 2 + short(directory) * ENTRY_BYTES + 4;
  const wipe = (start: number, end: number): void => void tiff.subarray(start, end).fill(0);
  try {
    const first = long(4);
    const pointer = entriesOf(first).find((entry) => short(entry) === GPS_POINTER);
    if (pointer === undefined) return;
    const gps = long(pointer + 8);
    for (const entry of entriesOf(gps)) {
      const size = (TYPE_BYTES[short(entry + 2)] ?? 0) * long(entry + 4);
      if (size > 4) wipe(long(entry + 8), long(entry + 8) + size);
    }
    wipe(gps, endOf(gps));
    const end = endOf(first);
    tiff.copyWithin(pointer, pointer + ENTRY_BYTES, end);
    wipe(end - ENTRY_BYTES, end);
    view.setUint16(first, short(first) - 1, isLittle);
  } catch {
    // An offset leads outside, so there is no telling where a position may be.
    tiff.fill(0);
  }
}
