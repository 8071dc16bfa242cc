import { MIB } from "../../src/limits.js";
import { baseNameOf, percentDecode } from "../../src/paths.js";
import { decodeText } from "../../src/text/encoding.js";
import { positionAt } from "../base/diagnostics.js";
import type { BuildFile } from "../base/file.js";
import type { Evidence } from "../base/finding.js";
import { addTo } from "../base/lists.js";

interface Text {
  readonly file: BuildFile;
  readonly text: string;
  readonly kind: "page" | "sheet" | "code" | "data";
}

const KINDS: [RegExp, Text["kind"]][] = [
  [/\.(?:html?|svg)$/i, "page"],
  [/\.(?:css|s[ac]ss|less)$/i, "sheet"],
  [/\.[cm]?[jt]sx?$/i, "code"],
  [/\.(?:json|webmanifest|xml|plist|fnt|atlas|tm[xj]|ts[xj]|gltf|mtl|dzi|vtt|txt|ya?ml)$/i, "data"],
];
const IMAGE_NAME = /[^\s"'`()<>=,;:/\\]{1,200}\.(?:jpe?g|png|webp)\b/gi;
const DRAWS =
  /\b(?:drawImage|texImage2D|createPattern|createImageBitmap|natural(?:Width|Height)|backgroundPosition[XY]?)\b/;

/**
 * Makes the rule that says why an image keeps its size in pixels.
 * A photograph is resized unless another file counts on its size. Any other image is resized only if nothing could.
 */
export function imageSizeRule(
  files: readonly BuildFile[],
  display: (origin: string) => string,
): (path: string) => Evidence | undefined {
  let survey: ReturnType<typeof surveyOf> | undefined;
  const evidence = ({ file, text }: Text, at: number, phrase: string): Evidence => ({
    file: display(file.origin),
    line: positionAt(text, at).line ?? 1,
    phrase,
  });

  return (path) => {
    survey ??= surveyOf(files);
    const { mentions, drawing, code } = survey;
    const isPhotograph = /\.jpe?g$/i.test(path);
    const uses =
      mentions.get(
        baseNameOf(path)
          .split(/[\s"'`()<>=,;:]/)
          .at(-1) as string,
      ) ?? [];
    for (const [text, at] of uses) {
      const phrase = whyUseCountsOnSize(text, at, isPhotograph && !drawing);
      if (phrase) return evidence(text, at, phrase);
    }
    if (drawing && (!isPhotograph || uses.length === 0))
      return evidence(drawing, drawing.text.search(DRAWS), "code may draw from it by coordinates");
    return code && !isPhotograph && uses.length === 0
      ? evidence(code, 0, "no page or sheet shows it, so code may use it")
      : undefined;
  };
}

function surveyOf(files: readonly BuildFile[]): {
  mentions: Map<string, [Text, number][]>;
  drawing: Text | undefined;
  code: Text | undefined;
} {
  const texts = files.flatMap((file): Text[] => {
    const kind = KINDS.find(([pattern]) => pattern.test(file.path))?.[1];
    return kind && file.content.size < 32 * MIB
      ? [{ file, kind, text: decodeText(file.content.bytes(), file.path) ?? file.content.bytes().toString("latin1") }]
      : [];
  });
  const mentions = new Map<string, [Text, number][]>();
  for (const text of texts) {
    // The pattern is slow, so it looks only just before each extension.
    for (const { index, 0: extension } of text.text.matchAll(/\.(?:jpe?g|png|webp)\b/gi)) {
      const name =
        text.text
          .slice(Math.max(index - 200, 0), index + extension.length)
          .match(IMAGE_NAME)
          ?.at(-1) ?? "";
      addTo(mentions, percentDecode(name).split(" ").at(-1) as string, [text, index + extension.length]);
    }
  }
  const code = texts.filter(({ kind, text }) => kind === "code" || (kind === "page" && /<script\b/i.test(text)));
  return { mentions, drawing: code.find(({ text }) => DRAWS.test(text)), code: code[0] };
}

/** `at` is where the image's name ends. */
function whyUseCountsOnSize({ text, kind }: Text, at: number, isOnlyShown: boolean): string | undefined {
  const [before, after] = [text.slice(Math.max(at - 2000, 0), at), text.slice(at, at + 2000)];
  if (/^(?:[?#][^\s"')]*)?["')]*\s+[\d.]+(?:w|x|dppx)\b/.test(after)) return "a srcset states its size";
  if (kind === "data") return "a data file names it, and may state its size or coordinates";

  const isInTag = kind === "page" && before.lastIndexOf("<") > before.lastIndexOf(">");
  const [opener, closer] = isInTag ? ["<", ">"] : ["{", "}"];
  const around = before.slice(before.lastIndexOf(opener) + 1) + after.split(closer, 1)[0];
  if (/\burl\([^)]*$/i.test(before)) {
    const isScaled = /background-size|\bcover\b|\bcontain\b|\/\s*\d+%/.test(around);
    return isScaled ? undefined : "a rule shows it at its own size, or by coordinates";
  }
  if (isInTag)
    return /\b(?:usemap|ismap)\b|object-fit:\s*none/i.test(around) ? "an element has coordinates in it" : undefined;
  return isOnlyShown ? undefined : "code mentions its name";
}
