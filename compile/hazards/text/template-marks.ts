import { sighting, type TextRule } from "../rule.js";

const IN_PAGE = /\{\{|\{%|\{#[^}]*#\}|<%|<\?(?!xml)|<#|^\s*@(?:if|foreach|model|extends|section|include)\b/m;
const IN_IMAGE = /\{\{|\{%|<%|<\?(?!xml)/;

/** What is between a template's marks is not markup, and may make any white space or quote matter. */
export const templateMarks: TextRule = (text, language) => {
  if (language !== "html" && language !== "svg") return undefined;
  return sighting(text, language === "html" ? IN_PAGE : IN_IMAGE, "bytes", "it has template syntax");
};
