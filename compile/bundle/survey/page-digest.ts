import { MIB } from "../../../src/limits.js";
import { decodeText } from "../../../src/text/encoding.js";
import { mapLimited } from "../../base/concurrency.js";
import type { BuildFile } from "../../base/file.js";
import { remembered } from "../../base/lists.js";
import type { Scan } from "../../references/reference.js";
import type { Scanner } from "../../references/scanner.js";

/** Below this, a page is parsed as it is. */
const SMALL = 2048;
/** What is never closed runs to the end. If it failed to match there, the search would start again at each of its like. */
const PARTS =
  /<!(?=--)[\s\S]*?(?:--!?>|$)|<(script|style|textarea|title|xmp|svg(?![^<>]*\/>))\b[\s\S]*?(?:<\/\1\s*>|$)|<[a-z](?:[^>=]+|=\s*"[^"]*"|=\s*'[^']*'|=)*>?/gi;
const BEARS_ON_SCRIPTS =
  /^<(?:script|base)\b|^<\w+-[^>]*\ssrc\b|<script\b|content-security|module|\bimport\b|\.[cm]?[jt]sx?\b/i;

/** Scans the elements of each page that can have to do with scripts. Parsing all of it would take many times as long. */
export function scanForScripts(pages: readonly BuildFile[], { scanPage }: Scanner): Promise<Scan[]> {
  const scans = new Map<string, Promise<Scan>>();
  return mapLimited(pages, 256, ({ content, path }) => {
    const bytes = content.size > 128 * MIB ? Buffer.alloc(0) : content.bytes();
    const parts = scriptPartsOf(decodeText(bytes, path) ?? bytes.toString("latin1"));
    return remembered(scans, parts, () => scanPage(parts));
  });
}

function scriptPartsOf(html: string): string {
  if (html.length < SMALL) return html;
  return (html.match(PARTS) ?? []).filter((part) => !part.startsWith("<!--") && BEARS_ON_SCRIPTS.test(part)).join("");
}
