import type { TextRule } from "../rule.js";
import { memberOfOwnFunction } from "./own-source.js";
/** Code that matches this reads the names of classes that it is handed, which another script may have declared. */
export const READS_CLASS_NAME = /\b(?:constructor|new\.target)(?:\??\.name\b|\[["'`]name["'`]\])/;

const READS_NAMES = [
  READS_CLASS_NAME,
  /\bstatic\s[^{};]*\{[^{}]*\bthis\.name\b/,
  // What a variable that holds a class is usually called.
  /\.name\b(?<=(?<![.\w$])(?:[A-Z]|[Cc]tor|[Cc]ls|[Kk]lass|[Cc]lazz|Class|Constructor|Component)\.name)/,
];

/** Minifying would change the names of the functions and classes that code reads. */
export const ownNames: TextRule = (code, language) => {
  if (language !== "script" || !code.includes("name")) return undefined;
  const at =
    READS_NAMES.map((pattern) => code.search(pattern)).find((index) => index >= 0) ??
    memberOfOwnFunction(code, /\.name\b/g);
  return at === undefined ? undefined : { keeps: "names", at, phrase: "it reads the name of a class or function" };
};
