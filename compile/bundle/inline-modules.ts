import { dirname } from "node:path";
import { bufferContent } from "../../src/fs/content.js";
import { MIB } from "../../src/limits.js";
import { baseNameOf, encodePath } from "../../src/paths.js";
import { type Edit, splice } from "../../src/text/splice.js";
import { factOf, factsOf, type ScriptRecord } from "../base/facts.js";
import type { BuildFile } from "../base/file.js";
import { isPage } from "../base/file-kinds.js";
import { packageNameOf } from "../base/package-folder.js";
import { byteOffsets } from "../base/text-edits.js";
import { isMapped } from "../references/import-maps.js";
import type { Span } from "../references/reference.js";
import type { BundleNeeds } from "./needs.js";
import { isInstalled } from "./resolve-import.js";

/** A file of the site that a browser refuses to import as a script. */
const ASSET = /^(?:\.\.?\/|\/(?!\/)).*(?:\.(?:css|s[ac]ss|less|json|svg|png|jpe?g|gif|webp|avif)|\?(?:raw|url))$/i;

/**
 * Gives each inline module that imports a package or an asset, or reads a constant, a file of its own, so that it is bundled.
 * The file has the lines that the code has in the page.
 */
export async function liftInlineModules({ settings, sources, disk, scanner, reader }: BundleNeeds): Promise<void> {
  if (!settings.refine || settings.format !== "esm") return;
  for (const page of sources.collected.filter((file) => isPage(file.path) && !sources.isVerbatim(file))) {
    const scanned =
      page.content.size < 8 * MIB &&
      /<script[^>]*\bmodule\b[^>]*>(?!\s*<)/i.test(page.content.bytes().toString("latin1"))
        ? await scanner.scan(page)
        : undefined;
    if (!scanned?.encoding || scanned.scan.base !== undefined) continue;
    const { text, scan, encoding } = scanned;
    const isPackage = (specifier: string): boolean =>
      !isMapped(specifier, scan.mapped ?? []) && isInstalled(packageNameOf(specifier), dirname(page.origin), disk);
    const isAsset = (specifier: string): boolean => ASSET.test(specifier) && !isMapped(specifier, scan.mapped ?? []);
    const lifted: Span[] = [];
    for (const module of scan.inlineModules ?? []) {
      const code = text.slice(module.start, module.end);
      if (/\{%|<%|<\?|\{\{\s*[\w.]+\s*\}\}/.test(code)) continue;
      const record = await reader.readText(code, "inline.js");
      // With attributes, a browser imports a sheet or JSON by itself.
      const importsAsset = record.imports.some(({ specifier, takes }) => takes !== "data" && isAsset(specifier));
      if (module.packages.some(isPackage) || importsAsset || readsConstant(record, settings.define))
        lifted.push(module);
    }
    if (lifted.length === 0 || encoding.startsWith("utf-16")) continue;

    const offsets = byteOffsets(
      page.content.bytes(),
      text,
      encoding,
      lifted.flatMap(({ start, end }) => [start, end]),
    );
    const edits: Edit[] = [];
    const modules = lifted.map(({ start, end }, index): BuildFile => {
      const ending = `.${index + 1}.js`;
      const lineBreaks = (part: string): string => part.replace(/[^\n]/g, "");
      const bytes = Buffer.from(lineBreaks(text.slice(0, start)) + text.slice(start, end));
      const url = `./${encodePath(baseNameOf(page.path))}${ending}`;
      // The edit begins at the ">" that ends the start tag.
      edits.push({
        start: (offsets.get(start) as number) - 1,
        end: offsets.get(end) as number,
        text: ` src="${url}"${lineBreaks(text.slice(start, end))}>`,
      });
      disk.invent(page.origin + ending, bytes);
      return {
        path: page.path + ending,
        origin: page.origin + ending,
        content: bufferContent(bytes),
        executable: false,
        mtime: page.mtime,
      };
    });
    const content = bufferContent(splice(page.content.bytes(), edits));
    sources.exchange({ before: [page], after: [{ ...page, content }, ...modules] });
  }
}

/** Whether code reads something that has a value only in a bundle. */
function readsConstant(record: ScriptRecord, define: Readonly<Record<string, string>>): boolean {
  const names = ["import.meta.env", "process.env.NODE_ENV", ...Object.keys(define)];
  return names.some((name) => {
    const [root = "", owner, member] = name.split(".");
    if (root === "import") return factOf(record, "meta", member ?? "") !== undefined;
    if (root === "process" && owner === "env" && member) return factOf(record, "variable", member) !== undefined;
    return factsOf(record, "uses", "tests").some(({ value }) => value === root);
  });
}
