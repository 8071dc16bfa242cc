import { imageSetsOf } from "../src/pack/image-sets.js";
import type { ImageRecord } from "../src/pack/manifest.js";
import type { NamedFile } from "./named-file.js";
import type { Registration } from "./registration.js";
import { startTag, type TagAttributes } from "./tag.js";

/** The markup of `publicImage`. `sizes` goes on the sources, and the other attributes on the `<img>`. */
export function renderImage(
  registration: Registration,
  path: string,
  attributes: TagAttributes,
  urlOf: (file: NamedFile) => string,
): string {
  const file = registration.get(path);
  const record = file.facts.form?.record;
  const { sizes, ...others } = attributes;
  const image = startTag("img", { src: urlOf(file), ...sizeOf(record?.image, attributes), ...others });
  const sources = (record?.image ? imageSetsOf(record.path, record.image) : []).flatMap(({ type, candidates }) => {
    const urls = candidates.flatMap(({ path: copy, width }) => {
      const found = registration.find(registration.pathFrom(file, copy));
      return found ? `${urlOf(found)} ${width}w` : [];
    });
    return urls.length > 0 ? startTag("source", { type, srcset: urls.join(", "), sizes: sizes ?? "100vw" }) : [];
  });
  return sources.length > 0 ? `<picture>${sources.join("")}${image}</picture>` : image;
}

/** Where one side is given, the other keeps the image's shape. */
function sizeOf(image: ImageRecord | undefined, { width, height }: TagAttributes): TagAttributes {
  if (!image) return {};
  const scale = Number(width) / image.width || Number(height) / image.height || 1;
  return { width: Math.round(image.width * scale), height: Math.round(image.height * scale) };
}
