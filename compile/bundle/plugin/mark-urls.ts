import { baseNameOf } from "../../../src/paths.js";
import type { Edit } from "../../../src/text/splice.js";
import type { Place } from "../../base/file.js";
import { editText } from "../../base/text-edits.js";
import { isRemote, referenceIn } from "../../references/reference.js";
import { scanText } from "../../references/scanner.js";
import { namesFolder, scriptFacts, stringValue } from "../../references/script.js";
import { withPlainUrls } from "../../refine/css/minify-css.js";
import type { Markers } from "../markers.js";

/** Whether a script might depend on its own address. */
export const MAY_USE_ADDRESS = /\bimport\s*\.\s*meta\b|\bimport\s*\(\s*(?!["'][^"'\n]*["']\s*[,)])/;

/** Makes a module's URLs independent of where its code ends up, and returns the paths that it names outright. `query` is what it was imported with. */
export async function markScript(
  code: string,
  from: Place,
  query: string,
  markers: Markers,
): Promise<{ code: string; named: string[] }> {
  const facts = await scriptFacts(code);
  const edits: Edit[] = [];
  const named: string[] = [];
  // String() keeps the linker from taking this for a reference: the module itself is not emitted.
  const ownUrl = (): string =>
    `new URL(String(${JSON.stringify(markers.mark({ from, path: `./${baseNameOf(from.path)}`, target: from }) + query)}), import.meta.url).href`;
  const fromOwnUrl = (): string => `((s) => /^\\.\\.?\\//.test(s) ? new URL(s, ${ownUrl()}).href : s)`;

  for (const { start, end, literal, isResolve } of facts?.ownAddresses ?? []) {
    const url = literal && stringValue(code, literal);
    const reference = url && !namesFolder(url.text) ? referenceIn(url, "own-url") : undefined;
    if (reference) {
      named.push(reference.path);
      edits.push({ ...reference, text: markers.mark({ from, path: reference.path }) });
    } else if (isResolve) {
      edits.push({ start, end, text: `((s) => import.meta.resolve(${fromOwnUrl()}(s)))` });
    } else if (code.slice(start, end).endsWith("url") && !(url && isRemote(url.text))) {
      edits.push({ start, end, text: ownUrl() });
    } else if (code.slice(start, end).endsWith("meta")) {
      edits.push({ start, end, text: `Object.assign({}, import.meta, { url: ${ownUrl()} })` });
    }
  }
  // Left alone, esbuild would bundle every file that the pattern matches, those left out on purpose too.
  for (const { start, end } of facts?.computedImports ?? []) {
    if (/^\s*["'`]\/(?!.*\.(?:tsx?|jsx)["'`]\s*$)/s.test(code.slice(start, end))) continue;
    const renamed = /\.(?:tsx?|jsx)["'`]\s*$/.test(code.slice(start, end)) ? '.replace(/\\.\\w+$/, ".js")' : "";
    edits.unshift({ start, end: start, text: `${fromOwnUrl()}(String(` });
    edits.push({ start: end, end, text: `\n)${renamed})` });
  }
  return { code: editText(code, edits), named };
}

/** Does the same for a stylesheet. esbuild follows its `@import` rules. */
export async function markStylesheet(sheet: string, from: Place, markers: Markers): Promise<string> {
  const css = withPlainUrls(sheet);
  const { references } = await scanText(css, "css");
  const isImport = (start: number): boolean =>
    /@import\s*(?:url\(\s*)?["']?$/i.test(css.slice(Math.max(start - 32, 0), start));
  const urls = references.filter(({ kind, start }) => kind !== "source-map" && !isImport(start));
  return editText(
    css,
    urls.map(({ start, end, path }) => ({ start, end, text: markers.mark({ from, path }) })),
  );
}
