import { bufferContent, type Content, integrityOf } from "../../src/fs/content.js";
import { DEFAULT_PREFIX } from "../../src/pack/layout.js";
import type { FileRecord, Slot } from "../../src/pack/manifest.js";
import { fillSlots } from "../../src/pack/slots.js";
import { formatSumTable } from "../../src/pack/sum-table.js";
import { folderPrefix } from "../../src/paths.js";
import { isPage } from "../base/file-kinds.js";
import { isViewPage } from "../collect/view-page.js";
import { citing } from "../hazards/cite.js";
import { modulesWith, startsWorker } from "../references/graph.js";
import { type Addition, applyAdditions, type Forgo, Holes } from "./additions/addition.js";
import { integrityChecksOf } from "./additions/integrity.js";
import { picturesOf } from "./additions/pictures.js";
import { preloadsOf } from "./additions/preloads.js";
import { correctByPath } from "./by-path.js";
import { deltasOf, giveKeys } from "./deltas.js";
import { demandsIn } from "./demand.js";
import { disclosuresIn } from "./disclosures.js";
import { buildGraph } from "./graph.js";
import { hasherFor } from "./hasher.js";
import { planInlining } from "./inline-imports.js";
import type { LinkNeeds } from "./needs.js";
import type { Node } from "./node.js";
import { type LinkedPage, obeyHazards } from "./obey-hazards.js";
import { type LinkedFile, type PackContents, withSumTable } from "./pack-contents.js";
import type { PackFiles } from "./pack-files.js";
import { privateFilesInRoot } from "./project-root.js";
import { giveNames, publicNameOf } from "./public-names.js";
import { narrowPage, slotsOf } from "./slots.js";
import { isUseless, refuseUncompiled } from "./uncompiled.js";

/** Gives every file its public form and name, and adds the sum table. */
export async function link(
  packFiles: PackFiles,
  reached: ReadonlySet<string>,
  build: LinkNeeds,
): Promise<PackContents> {
  const { sum } = build.settings;
  const [graph, hasher] = await Promise.all([buildGraph(packFiles, reached, build), hasherFor(sum ?? "xxh64")]);
  // An extracted pack can be packed again, and gets a new table.
  if (sum) graph.delete(`sum.${sum}`);
  const withViews = [...graph.values()];
  refuseUncompiled(withViews, build);
  for (const warning of await privateFilesInRoot(withViews, build.sources, build.disk)) build.diagnostics.warn(warning);
  const nodes = withViews.filter(({ file }) => !isViewPage(file.path));
  for (const warning of disclosuresIn(nodes, build.sources)) build.diagnostics.warn(warning);
  const editable = withViews.filter(({ file }) => !build.sources.isVerbatim(file));
  correctByPath(editable, graph);

  for (const page of editable.filter(({ staysAtPath }) => staysAtPath)) narrowPage(page);
  const pages = await obeyHazards(graph, build);
  const paths = nodes.map(({ file }) => file.path);
  if (build.settings.refine) planInlining(nodes);
  if (build.settings.deltas) giveKeys(nodes);
  const slotsByPage = new Map(
    pages.map((page) => [page.page, applyAdditions(page, slotsOf(page, paths), additionsTo(page, graph, build))]),
  );

  const table = formatSumTable(nodes.map(({ file, content }) => [file.path, hasher.ofContent(content)]));
  const packHash = hasher.ofBytes(table);
  const cycles = giveNames(
    nodes.toSorted((a, b) => Number(b.isReached) - Number(a.isReached)),
    packHash,
    hasher,
  );
  const deltas = await deltasOf(nodes, build);

  const demandOf = demandsIn(nodes, pages);
  const files: LinkedFile[] = [];
  const records: FileRecord[] = [];
  for (const node of nodes) {
    const slots = slotsByPage.get(node) ?? [];
    const linked =
      node.inFolder || hasher.ofContent(node.publicContent) === hasher.ofContent(node.content)
        ? undefined
        : node.publicContent;
    files.push({
      ...node.file,
      content: node.content,
      linked,
      deltas: deltas.get(node),
      demand: demandOf(node, linked !== undefined, slots.length > 0),
      filled: slots.length > 0 ? fill(node, slots, graph, packHash) : undefined,
    });
    const lazy = build.settings.integrity && !node.staysAtPath ? lazyPathsOf(node) : [];
    const dictionaries = [...(deltas.get(node)?.keys() ?? [])].sort();
    records.push({
      ...recordOf(node, linked && hasher.ofContent(node.content), slots),
      ...(lazy.length > 0 && { lazy }),
      ...(dictionaries.length > 0 && { deltas: dictionaries }),
    });
  }
  const groups = cycles.map((cycle) => cycle.map(({ file }) => file.path));
  return withSumTable(
    { files, links: { algorithm: hasher.algorithm, hash: packHash, files: records, cycles: groups } },
    table,
    sum,
  );
}

function additionsTo(page: LinkedPage, graph: ReadonlyMap<string, Node>, build: LinkNeeds): Addition[] {
  if (!isPage(page.page.file.path)) return [];
  const { settings, sources, disk, diagnostics } = build;
  const forgo: Forgo = (code, fact, message) => {
    const { file, line } = citing(sources, disk)(code.file, fact, message);
    diagnostics.warn({ file, line, message, isAdvice: true });
  };
  const holes = new Holes(page);
  return [
    ...(settings.integrity ? integrityChecksOf(page, holes, forgo) : []),
    ...(settings.refine ? preloadsOf(page, holes, settings.integrity) : []),
    ...picturesOf(page, holes, graph, forgo),
  ];
}

function lazyPathsOf({ edges }: Node): string[] {
  const later = edges.filter(({ reference: { kind } }) => kind === "dynamic-import" || kind === "preload");
  return [...new Set(later.map(({ target }) => target.file.path))];
}

function fill(page: Node, slots: readonly Slot[], graph: ReadonlyMap<string, Node>, packHash: string): Content {
  const bytes = fillSlots(
    page.publicContent.bytes(),
    slots,
    { url: DEFAULT_PREFIX, isForeign: false },
    {
      name: (target) => publicNameOf(graph.get(target) as Node, packHash),
      key: (target) => graph.get(target)?.key,
      folder: (target) => `${packHash}/${folderPrefix(target)}`,
      integrity: (target) => integrityOf((graph.get(target) as Node).publicContent),
    },
  );
  return bufferContent(bytes);
}

function recordOf(node: Node, linked: string | undefined, slots: readonly Slot[]): FileRecord {
  const { path, source, styles, image } = node.file;
  const targets = (edges: Node["edges"]): string[] => [...new Set(edges.map(({ target }) => target.file.path))];
  const references = targets(node.edges.filter(({ reference }) => reference.kind !== "navigation"));
  const imports = node.staysAtPath
    ? []
    : targets(node.edges.filter(({ reference, target }) => reference.kind === "import" && target.isModule));
  const isLocal = !node.staysAtPath && modulesWith(node).some(startsWorker);
  return {
    path,
    hash: node.hash,
    ...(linked && { linked }),
    ...(node.inFolder && { folder: true }),
    ...(source && source.path !== path && { source: source.path }),
    ...(node.isModule && { module: true }),
    ...(isLocal && { sameOrigin: true }),
    ...(node.byPath && { byPath: true }),
    ...(node.file.failure && isUseless(node.file.failure, path) && { uncompiled: true }),
    ...(references.length > 0 && { references }),
    ...(imports.length > 0 && { imports }),
    ...(styles !== undefined && { styles }),
    ...(node.key && { key: node.key }),
    ...(image && { image }),
    ...(slots.length > 0 && { slots }),
  };
}
