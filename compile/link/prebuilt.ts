import { excludesAnyPart, exclusionOf } from "../../src/fs/selection.js";
import type { FileRecord } from "../../src/pack/manifest.js";
import { formatSumTable } from "../../src/pack/sum-table.js";
import { escapesRoot } from "../../src/paths.js";
import { globMatcher } from "../../src/text/glob.js";
import { hasModuleSyntax } from "../../src/text/module-syntax.js";
import { compare } from "../base/compare.js";
import { positionAt } from "../base/diagnostics.js";
import type { BuildFile } from "../base/file.js";
import { isPage } from "../base/file-kinds.js";
import { isInHashedFolder } from "../collect/generators.js";
import { hashedByVitePress } from "../collect/vitepress.js";
import { usageError } from "../options/check.js";
import type { PrebuiltSettings } from "../options/prebuilt.js";
import { mayNameNothing } from "../references/reference.js";
import { languageOf } from "../references/scanner.js";
import { hasherFor } from "./hasher.js";
import { withoutHostFiles } from "./host-files.js";
import type { LinkNeeds } from "./needs.js";
import { type PackContents, withSumTable } from "./pack-contents.js";
import { verifiedHashes, viteBuildOf } from "./vite-manifest.js";

/** Records what is known of files that another tool has built. No byte or path changes. */
export async function linkPrebuilt(
  collected: readonly BuildFile[],
  prebuilt: PrebuiltSettings,
  build: LinkNeeds,
): Promise<PackContents> {
  const { sources, disk, settings } = build;
  const hasher = await hasherFor(settings.sum ?? "xxh64");
  const vite = viteBuildOf(prebuilt, sources, disk);
  const files = withoutHostFiles([...collected, ...dotNamed(vite.written, build)], build).sort((a, b) =>
    compare(a.path, b.path),
  );
  const paths = new Set(files.map(({ path }) => path));
  const contents = new Map(files.map(({ path, content }) => [path, content]));
  const verified = prebuilt.vite ? [] : verifiedHashes(vite, contents);
  const isImmutable = immutableTest(
    prebuilt,
    new Set([...vite.hashed, ...verified, ...hashedByVitePress(contents)]),
    paths,
  );
  const chunks = new Map(Object.values(vite.manifest).map((chunk) => [chunk.file, chunk]));
  const present = (list: readonly (string | undefined)[] = []): string[] =>
    list.filter((path): path is string => paths.has(path ?? ""));

  const kept = files.filter(({ path }) => path !== `sum.${settings.sum}`);
  const records = kept.map(({ path, content }): FileRecord => {
    const chunk = chunks.get(path);
    const isScript = languageOf(path) === "script";
    const imports = present(chunk?.imports?.map((key) => vite.manifest[key]?.file));
    const sheets = present(chunk?.css);
    const isModule = isScript && ((chunk && !chunk.isLegacy) || hasModuleSyntax(path, content));
    const [importMap] = isScript ? present([chunk?.importMap]) : [];
    return {
      path,
      hash: hasher.ofContent(content),
      // Its references are not rewritten, so it has to stay among its neighbours.
      ...((isScript || languageOf(path) === "css") && { folder: true }),
      ...(isImmutable(path) && { immutable: true }),
      ...(chunk?.src !== undefined && chunk.src !== path && { source: chunk.src }),
      ...(isModule && { module: true }),
      ...(imports.length > 0 && { imports }),
      ...(sheets.length > 0 && { sheets }),
      ...(importMap !== undefined && { importMap }),
    };
  });
  await warnOfOtherBase(files, prebuilt.base, paths, build);

  const table = formatSumTable(records.map(({ path, hash }) => [path, hash]));
  const links = {
    algorithm: hasher.algorithm,
    hash: hasher.ofBytes(table),
    files: records,
    cycles: [],
    prebuilt: { base: prebuilt.base, ...(prebuilt.origin !== undefined && { origin: prebuilt.origin }) },
  };
  return withSumTable({ files: kept, links }, table, settings.sum);
}

/** The files of Vite's that were passed over only for a dot in front of their names. */
function dotNamed(written: readonly string[], { sources, disk, settings }: LinkNeeds): BuildFile[] {
  const excludes = exclusionOf({ ...settings, dotfiles: true });
  return [...new Set(written)]
    .filter(
      (path) => /(?:^|\/)\./.test(path) && !escapesRoot(path) && !sources.has(path) && !excludesAnyPart(excludes, path),
    )
    .map((path) => sources.placeAt(path))
    .filter(({ origin }) => sources.isInInput(origin) && disk.kind(origin) === "file")
    .map((place) => sources.adopt(place, disk));
}

/** A page is never immutable: it is how a visitor learns of a new release. */
function immutableTest(
  { immutable }: PrebuiltSettings,
  hashed: ReadonlySet<string>,
  paths: ReadonlySet<string>,
): (path: string) => boolean {
  const matchers = immutable.map((glob) => {
    const matches = globMatcher(glob.replace(/\/$/, "/**"));
    if ([...paths].some(matches)) return matches;
    throw usageError(`--immutable ${glob} matches no file. Give a glob over paths in the pack, such as "assets/**".`);
  });
  return (path) =>
    !isPage(path) && (hashed.has(path) || isInHashedFolder(path) || matchers.some((matches) => matches(path)));
}

/** A site that is served at another path than it was built for loads nothing. */
async function warnOfOtherBase(
  files: readonly BuildFile[],
  base: string,
  paths: ReadonlySet<string>,
  { scanner, sources, diagnostics }: LinkNeeds,
): Promise<void> {
  const page = files.find(({ path }) => path === "index.html");
  const scanned = page && (await scanner.scan(page));
  for (const reference of scanned?.scan.references ?? []) {
    const { path: url, start } = reference;
    if (
      !page ||
      !url.startsWith("/") ||
      mayNameNothing(reference) ||
      (url.startsWith(base) && paths.has(url.slice(base.length)))
    )
      continue;
    const cut = [...url.matchAll(/\//g)].find(({ index }) => paths.has(url.slice(index + 1)))?.index;
    const message =
      cut === undefined
        ? `${url} names no file. Add the file, or correct the path.`
        : `${url} names no file under ${base}. Give --base ${url.slice(0, cut + 1)}.`;
    diagnostics.warn({ file: sources.display(page.origin), ...positionAt(scanned?.text ?? "", start), message });
  }
}
