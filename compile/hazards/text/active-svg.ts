import { sighting, type TextRule } from "../rule.js";

/** svgo trims the text in these images, or may change what their scripts rely on. */
export const activeSvg: TextRule = (text, language) => {
  if (language !== "svg") return undefined;
  return (
    sighting(text, /<(?:\w+:)?(?:foreignObject|script)\b/, "bytes", "it holds a script or HTML") ??
    sighting(text, /xml:space\s*=\s*["']preserve["'][\s\S]*<text/, "bytes", "its text keeps its white space")
  );
};
