import { bufferContent, type Content } from "../../src/fs/content.js";
import { type Edit, splice } from "../../src/text/splice.js";
import type { Fact } from "../base/facts.js";
import type { BuildFile } from "../base/file.js";
import { byteOffsets, editText } from "../base/text-edits.js";
import type { Vertex } from "../references/graph.js";
import { type Reference, type Span, wantsSource } from "../references/reference.js";
import type { ScannedText } from "../references/scanner.js";

/** A reference that leads to a file of the pack. */
export interface Edge {
  readonly reference: Reference;
  readonly target: Node;
  /** Whether it leads there by path without being rewritten. */
  readonly isRightAsWritten: boolean;
}

/** A file of the pack, with what linking has worked out about it so far. */
export interface Node extends Vertex {
  readonly file: BuildFile;
  scanned: ScannedText | undefined;
  facts: readonly Fact[];
  edges: Edge[];
  /** A page or `--entry` reaches it. */
  readonly isReached: boolean;
  /** A page or a web manifest, which is served at its own path. */
  staysAtPath: boolean;
  isModule: boolean;
  /** Its bytes by path. */
  content: Content;
  /** Its bytes under its public name. */
  publicContent: Content;
  /** It is named by its folder URL. */
  inFolder: boolean;
  /** A page that a server renders has to ask for it by path. */
  byPath?: boolean;
  hash: string;
  /** The query that its public name is given, under `--deltas`. */
  key?: string;
  /** The `@import` rules whose sheets its public form holds. */
  inlined?: readonly InlinedImport[];
}

/** An `@import` rule, and the at-rules that its conditions become around the sheet's own rules. */
export interface InlinedImport extends Span {
  readonly edge: Edge;
  readonly wrappers: readonly string[];
}

/** Whether a reference is one that becomes a public name. */
export function isRenamed({ reference, target }: Vertex["edges"][number]): boolean {
  return !wantsSource(reference) && reference.kind !== "variable" && !reference.frozen && !target.staysAtPath;
}

/** A file's bytes with edits, whose offsets are in its text. The encoding stays, except that UTF-16 becomes UTF-8. */
export function edited({ file, scanned }: Node, edits: readonly Edit[]): Content {
  if (edits.length === 0 || !scanned?.encoding) return file.content;
  const { text, encoding } = scanned;
  // With the mark, no declaration in the text can say otherwise.
  if (encoding.startsWith("utf-16")) return bufferContent(Buffer.from(`\ufeff${editText(text, edits)}`));
  const bytes = file.content.bytes();
  const offsets = byteOffsets(
    bytes,
    text,
    encoding,
    edits.flatMap(({ start, end }) => [start, end]),
  );
  return bufferContent(
    splice(
      bytes,
      edits.map(({ start, end, text }) => ({
        start: offsets.get(start) as number,
        end: offsets.get(end) as number,
        text,
      })),
    ),
  );
}

/** The source map that a file names, if it names one. */
export function sourceMapOf(node: Node): Node | undefined {
  return node.edges.find(({ reference }) => reference.kind === "source-map")?.target;
}
