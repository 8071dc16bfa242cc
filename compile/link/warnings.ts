import { mediaTypeOf } from "../../src/http/media-type.js";
import { baseNameOf, withExtension } from "../../src/paths.js";
import { NameIndex } from "../../src/text/name-index.js";
import { didYouMean } from "../../src/text/nearest.js";
import { positionAt } from "../base/diagnostics.js";
import { factOf, factsOf } from "../base/facts.js";
import { isLess, isPage } from "../base/file-kinds.js";
import { COMPUTED, isViewPage } from "../collect/view-page.js";
import { selfLocationOf } from "../references/graph.js";
import { isMapped } from "../references/import-maps.js";
import { mayNameNothing, type Reference, type Span } from "../references/reference.js";
import { unknownEncoding } from "../refine/text-refiner.js";
import type { LinkNeeds } from "./needs.js";
import type { Edge, Node } from "./node.js";
import { whyUnloadable } from "./unloadable.js";
import { type Where, Whereabouts } from "./whereabouts.js";

const VIEW_REMEDY = " Unless a route serves it, correct the path, or add its folder as an input, as in vendor:/vendor.";

/** Words the linker's warnings, and finds the line in the source that each is about. */
export class LinkWarnings {
  readonly #build: LinkNeeds;

  readonly #names: NameIndex;
  readonly #sourceLines: Whereabouts;
  readonly #reported = new Set<string>();

  constructor(build: LinkNeeds, paths: readonly string[]) {
    this.#build = build;

    this.#names = new NameIndex(paths.filter((path) => !isViewPage(path)));
    this.#sourceLines = new Whereabouts(build.sources, build.disk);
  }

  async namesNothing(
    node: Node,
    reference: Reference,
    { wanted, refusal }: { wanted: string; refusal?: string },
  ): Promise<void> {
    if (mayNameNothing(reference)) return;
    const { path } = reference;
    const isInView = isViewPage(node.file.path);
    if (
      isInView &&
      (path.includes(COMPUTED) || !mediaTypeOf(path.replace(/\.(?:[jt]sx|[cm]?ts|s[ac]ss|less)$/, ".js")))
    )
      return;
    const key = `${node.file.path}\0${path}`;
    if (node.file.madeFrom && this.#reported.has(key)) return;
    this.#reported.add(key);
    const hint = refusal
      ? ""
      : didYouMean(
          wanted,
          this.#names.around(wanted).filter((other) => other !== node.file.path && isLikelyMeant(wanted, other)),
          4,
        ).replace(` ${path}?`, ` /${path}?`);
    const problem = refusal ? `is not packed, since ${refusal}.` : "names no file, and is left as written.";
    const message = `${path} ${problem}${hint || (refusal ? "" : isInView ? VIEW_REMEDY : " Add the file, or correct the path.")}`;
    // Less that no page reaches is mostly a source, whose URLs start from where its own build puts the CSS.
    const isSource = !node.isReached && isLess(node.file.source?.path ?? "");
    // With no file of a like name, a template's URL may well be one of the server's routes.
    const advice = (isSource || (isInView && !hint && !refusal)) && { isAdvice: true as const };
    for (const place of await this.#whereabouts(node, reference, path))
      this.#build.diagnostics.warn({ ...place, message, ...advice });
  }

  /** Warns of what only the whole graph shows. */
  async aboutGraph(nodes: readonly Node[]): Promise<void> {
    const { diagnostics, sources } = this.#build;
    const adopted = new Set(sources.adopted.map(({ path }) => path));
    for (const node of nodes) {
      const { file, scanned } = node;
      if (!scanned) continue;
      const name = sources.display(file.origin);
      if (scanned.encoding === undefined) diagnostics.warn({ file: name, ...unknownEncoding(file.content.bytes()) });
      const bringsItsFolder =
        this.#build.settings.refine && sources.isInInput(file.origin) && /(?:^|\/)_[^/]*\//.test(file.path);
      const fact = factOf(node, "current-script") ?? (factOf(node, "meta") && factOf(node, "own-address"));
      if (fact && selfLocationOf(node) && adopted.has(file.path) && !bringsItsFolder) {
        const message =
          "it may load files beside it at run time, but only those that are referred to are packed. If it does, name its folder as an input.";
        diagnostics.warn({ file: fact.file ?? name, line: fact.line, column: fact.column, message });
      }
      for (const edge of node.edges) {
        const { reference } = edge;
        const cause =
          whyUnloadable(edge, isPage(file.path), this.#build.settings.refine) ?? whyNotRewritten(edge, file.path);
        for (const place of cause ? await this.#whereabouts(node, reference, reference.path) : [])
          diagnostics.warn({ ...place, message: `${reference.path} ${cause}` });
      }
      for (const { value } of factsOf(node, "path"))
        if (/(?:^|\/)_/.test(value)) await this.#aboutUnderscored(node, value, adopted);
      if (isPage(file.path)) await this.#aboutPage(node);
    }
  }

  /** A string is no reference, so it brings no file in. It may be relative to the file, or to a page at the root. */
  async #aboutUnderscored(node: Node, path: string, adopted: ReadonlySet<string>): Promise<void> {
    const { sources, disk, diagnostics, settings } = this.#build;
    const place = sources.locate(node.file, path, disk) ?? sources.locate(node.file, `/${path}`, disk);
    if (!place || settings.ignore || adopted.has(place.path) || sources.collectedAt(place.origin)) return;
    if (node.file.madeFrom?.includes(place.origin) || sources.refusal(place, [node.file.origin]) !== undefined) return;
    const start = node.scanned?.text.indexOf(path) ?? 0;
    const message = `${path} is not packed, since "_" names are left out. If it is loaded at run time, keep them in with --ignore node_modules.`;
    for (const where of await this.#whereabouts(node, { start, end: start }, path))
      diagnostics.warn({ ...where, message });
  }

  async #aboutPage(page: Node): Promise<void> {
    const warn = async (span: Span, text: string, message: string): Promise<void> => {
      for (const place of await this.#whereabouts(page, span, text))
        this.#build.diagnostics.warn({ ...place, message });
    };
    const { bareImports = [], mapped = [] } = page.scanned?.scan ?? {};
    const written = bareImports.filter(({ specifier, isDynamic }) => !isDynamic && !specifier.includes(COMPUTED));
    for (const found of written.filter(({ specifier }) => !isMapped(specifier, mapped))) {
      await warn(
        found,
        found.specifier,
        `"${found.specifier}" will not resolve in this inline module. Install the package and build with --refine, move the code to a file, or add an import map.`,
      );
    }
    const bundles = page.edges.filter(({ target }) => target.file.isModule === false);
    for (const [index, { reference, target }] of bundles.entries()) {
      const twin = bundles
        .slice(0, index)
        .find(
          (other) =>
            other.target !== target &&
            other.target.file.madeFrom?.some((origin) => target.file.madeFrom?.includes(origin)),
        );
      const cause = reference.kind.endsWith("import")
        ? "it has no exports"
        : twin && `it has its own copy of a module that ${twin.target.file.path} has too`;
      if (cause)
        await warn(
          reference,
          reference.path,
          `${reference.path} is bundled as a classic script, so ${cause}. Use ES modules, and --format esm.`,
        );
    }
  }

  /** A refined file has lost its lines, so all places that write the path are looked for in what it was made from. */
  async #whereabouts({ file, scanned }: Node, span: Span, path: string): Promise<Where[]> {
    if (file.madeFrom) return this.#sourceLines.of(file, path);
    return [{ file: this.#build.sources.display(file.origin), ...positionAt(scanned?.text ?? "", span.start) }];
  }
}

/** In a rendered page only tags are rewritten, so code has to name a file as it is served. */
function whyNotRewritten({ reference, target, isRightAsWritten }: Edge, from: string): string | undefined {
  if (!isViewPage(from) || isRightAsWritten || !reference.kind.endsWith("import") || reference.element)
    return undefined;
  return `is in a template's own code, which is sent as it is written. Write /${target.file.path}.`;
}

/** Numbered files and other languages' are near by their letters, and are seldom what was meant. */
function isLikelyMeant(wanted: string, other: string): boolean {
  const [a, b] = [wanted, other].map((path) => baseNameOf(path).toLowerCase()) as [string, string];
  if (a === b || withExtension(a, "") === withExtension(b, "")) return true;
  return a.length > 6 && a.replace(/\d/g, "") !== b.replace(/\d/g, "") && didYouMean(a, [b], 2) !== "";
}
