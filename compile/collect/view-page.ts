import { bufferContent } from "../../src/fs/content.js";
import { VIEWS_FOLDER } from "../../src/pack/layout.js";
import { extensionOf } from "../../src/paths.js";
import { decodeText } from "../../src/text/encoding.js";
import { escapeHtml } from "../../src/text/html-escape.js";
import type { BuildFile } from "../base/file.js";
import { isScript } from "../base/file-kinds.js";
import { markupOfPug } from "./pug.js";

/** Stands for whatever a template computes. It is a name to a script, and text to everything else. */
export const COMPUTED = "__computed__";

const TEMPLATE_CODE =
  /<%[\s\S]*?(?:%>|$)|\{\{[\s\S]*?(?:\}\}|$)|\{%[\s\S]*?(?:%\}|$)|\{#[\s-][\s\S]*?(?:#\}|$)|[$#!]\{[^{}]*\}/g;
const HELPER_CALL =
  /\bpublic(?:Name|Tag|Image|Integrity)\s*\(?\s*(["'])([^"'\n]*)\1\s*,?\s*(["'])([^"'\n]+)\3(?!\s*[+~|])/g;

/** Whether a file of a build is the page that stands for a template. */
export function isViewPage(path: string): boolean {
  return path.startsWith(VIEWS_FOLDER);
}

/**
 * The page that stands for a template while the pack is built: its literal tags, and one for each call of a helper with
 * `namespace`. A template has no URL of its own, so its relative URLs start from the root. Undefined if it is not text.
 */
export function viewPageOf(view: BuildFile, namespace: string | undefined): BuildFile | undefined {
  const text = decodeText(view.content.bytes(), view.path);
  if (text === undefined || text.includes("\0") || !/<[a-z]|\bpublic[A-Z]|\.(?:pug|jade)$/.test(text + view.path))
    return undefined;
  const isPug = [".pug", ".jade"].includes(extensionOf(view.path));
  let markup = (isPug ? markupOfPug(text, COMPUTED) : text).replace(TEMPLATE_CODE, COMPUTED);
  if (isScript(view.path)) markup = markup.replace(/(<(script|style|textarea|iframe|title)\b[^<>]*)\/>/g, "$1></$2>");

  const calls = [...text.matchAll(HELPER_CALL)].filter(([, , pack]) => (namespace ?? pack) === pack);
  const links = calls.map(
    ([, , , , path = ""]) => `<link rel="preload" href="/${escapeHtml(path.replace(/^\.?\//, ""))}">`,
  );
  const base = /<base\s[^>]*href=["']?\/[\w/.-]*["'\s>]/i.exec(markup)?.[0];
  const start = base && !base.includes(COMPUTED) ? "" : '<base href="/">';
  const content = bufferContent(Buffer.from(`\ufeff<!doctype html><html>${start}${links.join("")}${markup}`));
  return { ...view, path: `${VIEWS_FOLDER}${view.path}.html`, content, madeFrom: [view.origin] };
}
