import { type ImageSet, imageSetsOf } from "../../../src/pack/image-sets.js";
import { factOf } from "../../base/facts.js";
import type { Node } from "../node.js";
import type { LinkedPage } from "../obey-hazards.js";
import { type Addition, copied, type Forgo, type Holes, type Piece } from "./addition.js";
import { isHint } from "./hints.js";
import { hasSetWidth, placeMatters } from "./image-layout.js";
import { whereUrlIsSet } from "./set-urls.js";
import { rulesOf, type StyleRule } from "./style-rules.js";

const NO_COPIES =
  "it may set an image's src, so the images of its pages get no smaller copies. Give those that it leaves alone a srcset.";

/**
 * Gives each `<img>` that has `sizes` its image's copies. AVIF needs a `<picture>` around it.
 * Where a rule or a script could tell that from the element's place, it gets the WebP copies in a `srcset` instead.
 */
export function picturesOf(page: LinkedPage, holes: Holes, nodes: ReadonlyMap<string, Node>, forgo: Forgo): Addition[] {
  const uses = page.uses.filter(({ target }) => target?.file.image);
  if (uses.length === 0) return [];
  // A browser prefers any copy to a `src`, also to one that code has set since.
  const setting = whereUrlIsSet(page, "image");
  if (setting) {
    forgo(...setting, NO_COPIES);
    return [];
  }
  const preloaded = new Set(uses.filter(isHint).map(({ path }) => path));
  const { text, scan } = page.scanned;
  const mayWrap = !scan.policies && ![page.page, ...page.scripts].some((code) => factOf(code, "walks-tree"));
  let rules: StyleRule[] | undefined;

  return uses.flatMap((use): Addition[] => {
    const { element, tagStart = 0 } = use.reference;
    const image = use.target?.file.image;
    if (!image || element?.name !== "img" || "srcset" in element.attributes) return [];
    if (page.byPath.has(use.path) || preloaded.has(use.path)) return [];
    rules ??= rulesOf(page.page);
    // Widths in a `srcset` make `sizes` the image's natural width. Without them it keeps that of its file.
    const scales = hasSetWidth(element.attributes, rules, text);
    const srcset = ({ candidates }: ImageSet): Piece[] => [
      ' srcset="',
      ...(scales ? candidates : candidates.slice(-1)).flatMap(({ path, width }, index) => [
        index > 0 ? ", " : "",
        holes.url(nodes.get(path) as Node, use),
        scales ? ` ${width}w` : "",
      ]),
      '"',
    ];
    const sets = imageSetsOf(use.path, image).filter(
      ({ candidates }) => scales || candidates.at(-1)?.path !== use.path,
    );
    if (sets.length === 0) return [];
    if (!mayWrap || element.parent === "picture" || placeMatters(element.attributes, rules)) {
      return sets
        .filter(({ type }) => type === "image/webp")
        .map((set) => ({ at: element.nameEnd, pieces: srcset(set) }));
    }
    const sources = sets.flatMap((set) => [
      `<source hidden type="${set.type}"`,
      ...srcset(set),
      `${copied("sizes", scales ? element.attributes.sizes : undefined)}>`,
    ]);
    return [
      { at: tagStart, pieces: ['<picture style="display:contents">', ...sources] },
      { at: element.end, pieces: ["</picture>"] },
    ];
  });
}
