import type { Metadata, Sharp } from "sharp";
import { messageOf, ZassetsError } from "../../../src/errors.js";
import { MAX_IMAGE_PIXELS } from "../../../src/limits.js";
import type { Keep } from "../../base/finding.js";
import { wholeNumber } from "../../options/check.js";
import type { Refiner, RefinerFile } from "../../options/refiner.js";
import { boxOf } from "../../options/settings.js";
import type { OwnContext } from "../build-context.js";
import { withoutExif } from "../image/exif.js";
import { withoutLocation } from "../image/location.js";
import { chunksOfPng, withColourOf } from "../image/png-chunks.js";
import { displayName, fault } from "../text-refiner.js";

/** The options of `imageRefiner`: the flags of the same names. */
export interface ImageOptions {
  imageSize?: string;
  imageQuality?: number;
}

/** Turns JPEG, PNG and WebP images upright, fits them in a box and recompresses them, by what they really are. */
export function imageRefiner({ imageSize, imageQuality = 80 }: ImageOptions = {}): Refiner {
  const box = boxOf(imageSize);
  const quality = wholeNumber("--image-quality", imageQuality, 100);
  return {
    name: "image",
    version: JSON.stringify([box, quality]),
    tools: ["sharp"],
    matches: (path) => /\.(?:jpe?g|png|webp)$/i.test(path),
    async refine(file, context: OwnContext) {
      const original = Buffer.from(file.bytes);
      const { default: sharp } = await import("sharp");
      const open = (bytes: Buffer, animated = false): Sharp =>
        sharp(bytes, { animated, failOn: "truncated", limitInputPixels: false });
      const facts = await inspect(open(original.length > 0 ? original : Buffer.alloc(1)), file, context);
      if (!facts || !["jpeg", "png", "webp"].includes(facts.format)) return original;

      const { width, height } = facts.autoOrient;
      const isAnimated =
        (facts.pages ?? 1) > 1 || (facts.format === "png" && chunksOfPng(original).some(({ type }) => type === "acTL"));
      // All frames are resized as one image, so a long film stays as it is.
      if (width * height * (facts.pages ?? 1) > MAX_IMAGE_PIXELS) return withoutLocation(original, facts.format);
      const overflows = box !== undefined && (width > box.width || height > box.height);
      const { build } = context;
      const found = (keeps: Keep, phrase: string): void =>
        build?.found(keeps, { file: displayName(file, context), line: 1, phrase });
      if (hasMoreThanPixels(original, facts)) {
        found("bytes", "it has a gain map, a second picture or panorama data");
        return withoutLocation(original, facts.format);
      }
      if (overflows && build?.keepsSize) build.found("size", build.keepsSize);
      const isTooLarge = overflows && !build?.keepsSize;
      const isTurned = (facts.orientation ?? 1) > 1;
      const mustChange = isTooLarge || isTurned || hasLocation(facts);
      try {
        // libvips cannot write APNG, and browsers and libvips turn CMYK into different colours.
        if (isAnimated ? facts.format === "png" || !isTooLarge : facts.space === "cmyk" && !mustChange) {
          await open(original, isAnimated).stats();
          return withoutLocation(original, facts.format);
        }
        let image = open(original, isAnimated).autoOrient().keepIccProfile();
        if (hasCredits(original, facts)) image = image.keepMetadata();
        if (isTooLarge) image = image.resize({ ...box, fit: "inside" });
        const { data, info } = await encode(image, facts, original, quality, isTooLarge).toBuffer({
          resolveWithObject: true,
        });
        const result = withoutLocation(facts.format === "png" ? withColourOf(original, data) : data, facts.format);
        if (result.length >= original.length && !isTurned) {
          if (isTooLarge) found("size", "it would take more bytes with fewer pixels");
          const losesExif = hasLocation(facts) && !hasCredits(original, facts);
          return withoutLocation(losesExif ? withoutExif(original, facts.format) : original, facts.format);
        }
        if (isTooLarge) build?.resized(`${width}x${height}`, `${info.width}x${info.pageHeight ?? info.height}`);
        return result;
      } catch (error) {
        throw fault(file, context, `the image is cut off or damaged (${firstLine(error)}). Export or copy it again.`);
      }
    },
  };
}

/** Undefined for a kind of image that browsers show and libvips does not read. */
async function inspect(image: Sharp, file: RefinerFile, context: OwnContext): Promise<Metadata | undefined> {
  const bytes = Buffer.from(file.bytes);
  const head = bytes.toString("latin1", 0, 64);
  if (bytes.length === 0)
    throw fault(file, context, "the image is empty. Export it again, or leave it out with --ignore.");
  if (head.startsWith("version https://git-lfs")) {
    throw fault(file, context, 'the file is a Git LFS pointer, not an image. Fetch the image with "git lfs pull".');
  }
  if (head.startsWith("BM") || head.startsWith("\0\0\x01\0")) return undefined;
  const facts = await image.metadata().catch((error: unknown) => {
    throw fault(
      file,
      context,
      `the file is not an image, or is cut off (${firstLine(error)}). Export or copy it again.`,
    );
  });
  if (facts.width * facts.height > MAX_IMAGE_PIXELS) {
    const cause = `${facts.width}x${facts.height} is over the limit of 268 megapixels. Make it smaller, or name it *.min.* to pack it unchanged.`;
    throw new ZassetsError("ERR_LIMIT", `${displayName(file, context)}: ${cause}`);
  }
  if (facts.format === "png" && chunksOfPng(bytes).at(-1)?.type !== "IEND") {
    throw fault(file, context, "the image is cut off: its last chunk is missing. Export or copy it again.");
  }
  return facts;
}

/** The colour space and depth stay as they are, so that the profile that is kept still describes the numbers. */
function encode(image: Sharp, facts: Metadata, original: Buffer, quality: number, isResized: boolean): Sharp {
  const sameSpace = ["cmyk", "rgb16", "grey16", "b-w"].includes(facts.space)
    ? image.pipelineColourspace(facts.space).toColourspace(facts.space)
    : image;
  if (facts.format === "png")
    return sameSpace.png({ compressionLevel: 9, adaptiveFiltering: true, palette: isResized && facts.isPalette });
  if (facts.format === "webp")
    return image.webp({ quality, lossless: original.includes("VP8L") && !original.includes("VP8 ") });
  return sameSpace.jpeg({
    quality,
    progressive: true,
    chromaSubsampling: facts.chromaSubsampling?.startsWith("4:4:4") ? "4:4:4" : "4:2:0",
  });
}

/** What is stored beside such a picture describes its pixels, and cannot be made again. */
function hasMoreThanPixels(original: Buffer, { format, xmp }: Metadata): boolean {
  if (/hdrgm:|HDRGainMap|GPano:|GDepth:|MotionPhoto/.test(xmp?.toString("latin1") ?? "")) return true;
  // A camera's own second picture is only a preview.
  const head = format === "jpeg" ? original.subarray(0, 256 * 1024) : undefined;
  return head?.includes("MPF\0") === true && /hdrgm|hdrgainmap|iso:ts:21496/i.test(original.toString("latin1"));
}

/** EXIF tags 0x8298 and 0x013b, of type ASCII, are the copyright and the artist. */
function hasCredits(original: Buffer, { exif, xmp, iptc }: Metadata): boolean {
  const hasTag = ["82980002", "98820200", "013b0002", "3b010200"].some((tag) => exif?.includes(tag, 0, "hex"));
  return (
    hasTag ||
    iptc !== undefined ||
    /dc:(?:rights|creator)|xmpRights/.test(xmp?.toString("latin1") ?? "") ||
    /(?:tEXt|iTXt|zTXt)(?:Copyright|Author)\0/.test(original.toString("latin1", 0, 4096))
  );
}

/** EXIF tag 0x8825, of type LONG, points to the GPS data. */
function hasLocation({ exif, xmp }: Metadata): boolean {
  return (
    exif?.includes("88250004", 0, "hex") === true ||
    exif?.includes("25880400", 0, "hex") === true ||
    xmp?.includes("GPSL") === true
  );
}

function firstLine(error: unknown): string {
  return (messageOf(error).split("\n", 1)[0] as string).replace(/:\s*$/, "");
}
