import { bufferContent } from "../../../src/fs/content.js";
import { MIB } from "../../../src/limits.js";
import { decodeAs, detectEncoding } from "../../../src/text/encoding.js";
import { escapeHtml } from "../../../src/text/html-escape.js";
import { type Edit, splice } from "../../../src/text/splice.js";
import { positionAt } from "../../base/diagnostics.js";
import type { BuildFile } from "../../base/file.js";
import { isPage } from "../../base/file-kinds.js";
import { byteOffsets, editText } from "../../base/text-edits.js";
import { type Environment, environmentOf } from "../../collect/environment.js";
import type { Settings } from "../../options/settings.js";
import { TEMPLATE_SYNTAX } from "../../references/reference.js";
import type { Span } from "../../syntax/lexer.js";
import type { RefineNeeds } from "../needs.js";

type Needs = RefineNeeds & { settings: Pick<Settings, "env"> };

const PLACEHOLDER = /%((?:VITE|PUBLIC)_\w+|MODE|BASE_URL|DEV|PROD|SSR)%/g;

/** Gives pages what Vite would: the values of their `%VITE_…%`, and their `<style>` compiled as any other sheet is. */
export async function preparePages(build: Needs): Promise<void> {
  const { settings, sources, refinery, disk } = build;
  let environment: Promise<Environment> | undefined;
  const pages = sources.collected.filter(
    ({ path, content }) => isPage(path) && content.size < 32 * MIB && refinery.isRefinedLast(path),
  );
  const [before, after]: [BuildFile[], BuildFile[]] = [[], []];
  for (const page of pages) {
    const bytes = page.content.bytes();
    const encoding = detectEncoding(bytes, page.path);
    const text = (encoding && decodeAs(bytes, encoding)) ?? "";
    let values: Edit[] = [];
    if (text.search(PLACEHOLDER) >= 0) {
      environment ??= environmentOf(settings, disk, (origin) => sources.display(origin));
      values = await filledPlaceholders(page, text, await environment, build);
    }
    const styles = /<style\b/i.test(text) ? await compiledStyles(page, text, values, build) : [];
    const edits = [...styles, ...values.filter((value) => !styles.some((style) => liesIn(value, style)))];
    if (edits.length === 0 || !encoding) continue;
    before.push(page);
    after.push({ ...page, content: bufferContent(withEdits(bytes, text, encoding, edits)) });
  }
  if (before.length > 0) sources.exchange({ before, after });
}

/** A page in UTF-16 becomes UTF-8, and one in a legacy encoding keeps that. */
function withEdits(bytes: Buffer, text: string, encoding: string, edits: readonly Edit[]): Buffer {
  if (encoding.startsWith("utf-16")) return Buffer.from(`\ufeff${editText(text, edits)}`);
  const offsets = byteOffsets(
    bytes,
    text,
    encoding,
    edits.flatMap(({ start, end }) => [start, end]),
  );
  return splice(
    bytes,
    edits.map(({ start, end, text }) => ({
      start: offsets.get(start) as number,
      end: offsets.get(end) as number,
      text,
    })),
  );
}

/** The contents of a page's scripts and styles. Those whose hashes a policy holds cannot be changed. */
async function codeIn(text: string): Promise<{ parts: (Span & { isCss: boolean })[]; isFrozen: boolean }> {
  const { attributeOf, contentSpanOf, elementsOf, holdsHashes, parseHtml, policyOf } = await import(
    "../../syntax/html-tree.js"
  );
  const document = parseHtml(text);
  const parts = elementsOf(document).flatMap((element) => {
    const isRawText = /^(?:script|style)$/.test(element.tagName) && element.namespaceURI.endsWith("xhtml");
    const span = isRawText ? contentSpanOf(element) : undefined;
    const isCss = element.tagName === "style" && /^(?:text\/css)?$/i.test(attributeOf(element, "type") ?? "");
    return span ? { ...span, isCss } : [];
  });
  return { parts, isFrozen: holdsHashes(policyOf(document)) };
}

function liesIn(inner: Span, { start, end }: Span): boolean {
  return start <= inner.start && inner.start < end;
}

/** The tools get each `<style>` with the `values` of its placeholders put in. */
async function compiledStyles(
  page: BuildFile,
  text: string,
  values: readonly Edit[],
  { refinery, disk, diagnostics }: Needs,
): Promise<Edit[]> {
  if (!refinery.mayCompile(text, page.origin)) return [];
  const { parts, isFrozen } = await codeIn(text);
  const edits: Edit[] = [];
  for (const { start, end } of parts.filter(({ isCss }) => isCss && !isFrozen)) {
    const own = values.filter((value) => liesIn(value, { start, end }));
    const css = editText(text.slice(0, end), own).slice(start);
    if (TEMPLATE_SYNTAX.test(css)) continue;
    // It has the lines that it has in the page.
    const content = bufferContent(Buffer.from(text.slice(0, start).replace(/[^\n]/g, "") + css));
    const refined = await refinery.refine({ ...page, path: `${page.path}.${start}.css`, content }, disk, {
      forBundle: true,
    });
    for (const warning of refined.warnings) diagnostics.warn(warning);
    if (refined.postcss) diagnostics.postcss.add(refined.postcss);
    const [made] = refined.files;
    if (made.content === content) continue;
    const { minifyCss } = await import("../css/minify-css.js");
    const { code } = await minifyCss(made.content.bytes().toString(), "inline.css", {
      debug: false,
      sourcemap: false,
      target: [],
      define: {},
    });
    edits.push({ start, end, text: code.trim().replace(/<\/(?=style)/gi, "<\\/") + css.replace(/[^\n]/g, "") });
  }
  return edits;
}

async function filledPlaceholders(
  page: BuildFile,
  text: string,
  { values, unexpanded }: Environment,
  build: Needs,
): Promise<Edit[]> {
  const { sources, diagnostics, settings } = build;
  const { parts, isFrozen } = await codeIn(text);
  // A server may fill in a %BASE_URL% of its own, so that is Vite's only in a project that follows Vite.
  const followsVite =
    Object.keys(values).some((name) => name.includes("_") && name !== "BASE_URL") || /\btype=["']?module\b/.test(text);
  return [...text.matchAll(PLACEHOLDER)].flatMap(({ 0: placeholder, 1: name = "", index }): Edit[] => {
    const defined = settings.define[`import.meta.env.${name}`];
    const value = defined?.startsWith('"') ? String(JSON.parse(defined)) : (defined ?? values[name]?.toString());
    const isCode = parts.some(({ start, end }) => start <= index && index < end);
    if (value === undefined && name.startsWith("VITE_")) {
      const message = `${placeholder} is left as written, since that variable is not set. Set it in .env or the environment.`;
      diagnostics.warn({ file: sources.display(page.origin), ...positionAt(text, index), message, isAdvice: true });
    }
    if (value === undefined || !(followsVite || defined) || (isCode && isFrozen)) return [];
    for (const each of unexpanded) if (value.includes(each.value)) diagnostics.warn(each.warning);
    return [
      {
        start: index,
        end: index + placeholder.length,
        text: isCode ? value.replace(/<(?=\/|!--)/g, "<\\") : asMarkupText(value),
      },
    ];
  });
}

/** It is text in an element and in an attribute, and in any encoding. */
function asMarkupText(value: string): string {
  return escapeHtml(value).replace(/[^\0-~]/gu, (character) => `&#${character.codePointAt(0)};`);
}
