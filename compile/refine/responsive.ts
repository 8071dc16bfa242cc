import { messageOf } from "../../src/errors.js";
import { bufferContent } from "../../src/fs/content.js";
import { globMatcher } from "../../src/text/glob.js";
import { mapLimited } from "../base/concurrency.js";
import { buildError } from "../base/diagnostics.js";
import { fingerprint } from "../base/disk.js";
import type { BuildFile, Exchange } from "../base/file.js";
import { noteTools } from "../base/version.js";
import type { Cache, CacheKey } from "../cache/cache.js";
import { usageError } from "../options/check.js";
import type { Settings } from "../options/settings.js";
import { chunksOfPng } from "./image/png-chunks.js";
import type { RefineNeeds } from "./needs.js";

const WIDTHS = [320, 480, 640, 800, 1080, 1280, 1600, 1920, 2560];

interface Copies {
  readonly width: number;
  readonly height: number;
  readonly copies: readonly { width: number; format: string; bytes: Buffer }[];
}

/** Makes the AVIF and WebP copies of the images that `--responsive` names. */
export async function responsiveCopies(
  files: readonly BuildFile[],
  build: RefineNeeds & { cache: Cache; settings: Pick<Settings, "responsive"> },
): Promise<Exchange> {
  const { settings, sources, cache, disk, diagnostics } = build;
  const images = settings.responsive.length > 0 ? files.filter(({ path }) => /\.(?:jpe?g|png|webp)$/i.test(path)) : [];
  const chosen = new Set(
    settings.responsive.flatMap((glob) => {
      const matches = globMatcher(glob.replace(/\/$/, "/**"));
      const found = images.filter(({ path, origin }) => matches(path) || matches(sources.display(origin)));
      if (found.length > 0) return found;
      throw usageError(
        `--responsive ${glob} matches no JPEG, PNG or WebP image. Give a glob over paths in the pack, such as "photos/*".`,
      );
    }),
  );
  if (chosen.size === 0) return { before: [], after: [] };

  const step = diagnostics.stage("images", chosen.size);
  const made = await mapLimited([...chosen], settings.jobs, async (file): Promise<BuildFile[]> => {
    const [original, plain] = [(file.source ?? file).content.bytes(), file.content.bytes()];
    const key = (): CacheKey => ["responsive", fingerprint(original), fingerprint(plain), settings.imageQuality];
    const { width, height, copies } = await cache.remember(key, disk, (own) => {
      noteTools(own, ["sharp"]);
      return copiesOf(original, plain, settings.imageQuality).catch((error: unknown) => {
        throw buildError({
          file: sources.display(file.origin),
          message: `the image cannot be read (${messageOf(error).split("\n", 1)[0]}). Export it again.`,
        });
      });
    });
    step();
    const named = copies.map((copy) => ({ ...copy, path: `${file.path}.${copy.width}.${copy.format}` }));
    const image = { width, height, copies: named.map((copy) => ({ path: copy.path, width: copy.width })) };
    const { origin, mtime } = file;
    return [
      { ...file, image },
      ...named.map(({ path, bytes }) => ({
        path,
        origin,
        mtime,
        executable: false,
        madeFrom: [origin],
        content: bufferContent(bytes),
      })),
    ];
  });
  return { before: [...chosen], after: made.flat() };
}

async function copiesOf(original: Buffer, plain: Buffer, quality: number): Promise<Copies> {
  const { default: sharp } = await import("sharp");
  const { autoOrient, pages = 1, format, space } = await sharp(plain).metadata();
  const { width, height } = autoOrient;
  const isAnimated = pages > 1 || (format === "png" && chunksOfPng(plain).some(({ type }) => type === "acTL"));
  const widths = isAnimated ? [] : [...WIDTHS.filter((each) => each < width * 0.9), width];
  const copies: Copies["copies"][number][] = [];
  for (const each of widths.filter((wide) => Math.max(wide, (wide * height) / width) < 16_383)) {
    const resized = sharp(original).autoOrient().resize({ width: each });
    // Neither format can hold CMYK or grey with its profile.
    const image = space === "srgb" || space === "rgb16" ? resized.keepIccProfile() : resized;
    // At these numbers, the two look about as a JPEG of `quality` does.
    const [avif, webp] = await Promise.all([
      image
        .clone()
        .avif({
          quality: Math.ceil(quality * 0.56),
          effort: 3,
          chromaSubsampling: format === "jpeg" ? "4:2:0" : "4:4:4",
        })
        .toBuffer(),
      image
        .clone()
        .webp({ quality: Math.ceil(quality * 0.92) })
        .toBuffer(),
    ]);
    copies.push({ width: each, format: "avif", bytes: avif }, { width: each, format: "webp", bytes: webp });
  }
  return { width, height, copies: copies.filter(({ bytes }) => bytes.length < plain.length) };
}
