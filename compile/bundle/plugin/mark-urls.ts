import { baseNameOf } from "../../../src/paths.js";
import type { Edit } from "../../../src/text/splice.js";
import { factsOf } from "../../base/facts.js";
import type { Place } from "../../base/file.js";
import { isScript } from "../../base/file-kinds.js";
import { editText } from "../../base/text-edits.js";
import { isRemote, referenceIn } from "../../references/reference.js";
import { scanText } from "../../references/scanner.js";
import { stringValue } from "../../references/script.js";
import { withPlainUrls } from "../../refine/css/minify-css.js";
import { lex } from "../../syntax/lexer.js";
import { namesFolder } from "../../syntax/strings.js";
import { type Markers, plain } from "../markers.js";
import { locateOwnUrl } from "../resolve-import.js";
import type { PluginContext } from "./context.js";
import { importerOfData } from "./data-imports.js";

/**
 * Makes a module's URLs independent of where its code ends up. `query` is what it was imported with.
 * A package's computed URLs are left to esbuild, since its neighbours are not packed.
 */
export async function markScript(code: string, path: string, query: string, context: PluginContext): Promise<string> {
  const { markers, build, disk } = context;
  const [from, isOurs] = [context.placeOf(path), context.isOurs(path)];
  const lexed = await lex(code);
  const edits: Edit[] = [];
  // The linker takes this for a reference, and packs the module. String() hides one that is not there to be packed.
  const base = build.sources.isInInput(path) ? "import.meta.url" : "String(import.meta.url)";
  const ownUrl = (): string =>
    `new URL(${JSON.stringify(markers.mark({ from, path: `./${baseNameOf(from.path)}`, target: from }) + query)}, ${base}).href`;
  const fromOwnUrl = (): string => `((s) => /^\\.\\.?\\//.test(s) ? new URL(s, ${ownUrl()}).href : s)`;

  for (const { start, end, literal, isResolve } of lexed?.ownAddresses ?? []) {
    const url = literal && stringValue(code, literal);
    const reference = url && !namesFolder(url.text) ? referenceIn(url, "own-url") : undefined;
    if (reference) {
      const target = locateOwnUrl(build.sources, from, reference.path, disk);
      if (target && isScript(target.path)) context.named.set(target.path, plain(target));
      edits.push({ ...reference, text: markers.mark({ from, path: reference.path }) });
    }
    if (reference || !isOurs) continue;
    if (isResolve) {
      edits.push({ start, end, text: `((s) => import.meta.resolve(${fromOwnUrl()}(s)))` });
    } else if (code.slice(start, end).endsWith("url") && !(url && isRemote(url.text))) {
      edits.push({ start, end, text: ownUrl() });
    } else if (code.slice(start, end).endsWith("meta")) {
      edits.push({ start, end, text: `Object.assign({}, import.meta, { url: ${ownUrl()} })` });
    }
  }
  // Left alone, esbuild would bundle every file that the pattern matches, those left out on purpose too.
  const computed = isOurs ? (lexed?.computedImports ?? []) : [];
  const data = computed.length > 0 ? factsOf(await build.reader.readText(code, "module.js"), "data-import") : [];
  for (const { start, end, call } of computed) {
    const pattern = data.find(({ detail }) => detail === String(call))?.value;
    if (pattern !== undefined) {
      edits.push({ start: call, end: call + "import".length, text: importerOfData(pattern, from, context) });
      continue;
    }
    // The survey has not seen a workspace's package, so what that imports from beside itself is left to esbuild.
    const isSurveyed = context.isPacked(path) || build.sources.isInInput(path);
    if (!isSurveyed && /^\s*["'`]\.\.?\//.test(code.slice(start, end))) continue;
    if (/^\s*["'`]\/(?!.*\.(?:tsx?|jsx)["'`]\s*$)/s.test(code.slice(start, end))) continue;
    const renamed = /\.(?:tsx?|jsx)["'`]\s*$/.test(code.slice(start, end)) ? '.replace(/\\.\\w+$/, ".js")' : "";
    edits.unshift({ start, end: start, text: `${fromOwnUrl()}(String(` });
    edits.push({ start: end, end, text: `\n)${renamed})` });
  }
  return editText(code, edits);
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
