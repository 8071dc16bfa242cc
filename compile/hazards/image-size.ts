import { baseNameOf, encodePath } from "../../src/paths.js";
import { decodeText } from "../../src/text/encoding.js";
import type { BuildFile } from "../base/file.js";

const SPRITE_OFFSET = /background(?:-position(?:-[xy])?)?\s*:[^;{}]*?(?<![\w-])-[1-9]\d*px/;

/** Makes a test for images whose pixel size a page or sheet counts on: those with a `srcset` descriptor, and sprite sheets. */
export function sizeMatters(files: readonly BuildFile[]): (path: string) => boolean {
  let texts: { text: string; hasSprites: boolean }[] | undefined;
  return (path) => {
    texts ??= files
      .filter((file) => /\.(?:html?|css|s[ac]ss)$/i.test(file.path))
      .map((file) => decodeText(file.content.bytes(), file.path) ?? "")
      .map((text) => ({ text, hasSprites: SPRITE_OFFSET.test(text) }))
      .filter(({ text, hasSprites }) => hasSprites || /srcset|image-set/i.test(text));
    const names = [baseNameOf(path), encodePath(baseNameOf(path))]
      .map((name) => name.replace(/[^\w]/g, "\\$&"))
      .join("|");
    const described = new RegExp(`(?<![\\w.-])(?:${names})(?:[?#][^\\s"')]*)?["')]*\\s+[\\d.]+(?:w|x|dppx)\\b`);
    // A sprite's rule has no background-size; a picture that is scaled to its box does.
    const unscaled = new RegExp(`\\{(?![^{}]*(?:background-size|cover|contain))[^{}]*[/("'](?:${names})`);
    return texts.some(({ text, hasSprites }) => described.test(text) || (hasSprites && unscaled.test(text)));
  };
}
