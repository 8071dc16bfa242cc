import type { ImageRecord } from "./manifest.js";

/** One `srcset` of an image. */
export interface ImageSet {
  readonly type: string;
  readonly candidates: ImageRecord["copies"];
}

/** An image's copies by format, the best first. Where no copy is as wide as the plain file at `path`, that comes last. */
export function imageSetsOf(path: string, { width, copies }: ImageRecord): ImageSet[] {
  return ["avif", "webp"].flatMap((format) => {
    const candidates = copies.filter((copy) => copy.path.endsWith(`.${format}`));
    if (candidates.length === 0) return [];
    return {
      type: `image/${format}`,
      candidates: candidates.at(-1)?.width === width ? candidates : [...candidates, { path, width }],
    };
  });
}
