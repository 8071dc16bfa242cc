import { type ParseError, parse as parseJson } from "jsonc-parser";
import type { ParseResult } from "oxc-parser";
import { positionAt } from "../base/diagnostics.js";
import { loaderOf } from "../base/esbuild-options.js";
import {
  EMPTY_RECORD,
  type Fact,
  factWithoutPlace,
  type ImportFact,
  type Note,
  type ScriptRecord,
} from "../base/facts.js";
import { remembered } from "../base/lists.js";
import { tooDeepAt } from "../base/nesting.js";
import { editText } from "../base/text-edits.js";
import { Flow } from "./flow.js";
import { type Lexed, lex } from "./lexer.js";
import { readLoading } from "./loading.js";
import { importsIn, isOnlyLinkage, isOnlyType, readEnvironment } from "./modules.js";
import { readNames } from "./names.js";
import { needsTree } from "./needs-tree.js";
import { parseScript } from "./parse.js";
import { readStrings } from "./strings.js";
import type { Tree } from "./tree.js";
import { readUrls } from "./urls.js";

/** Each looks at the tree for facts of one sort. */
const READERS: readonly ((tree: Tree, flow: Flow, note: Note) => void)[] = [
  (tree, _, note) => readEnvironment(tree, note),
  (tree, _, note) => readStrings(tree, note),
  readLoading,
  readUrls,
  readNames,
];

const PRAGMA = /(?:@(jsx\w*)\s+|^[#@] ?(sourceMappingURL)=)(\S{0,200})/g;

/** Some code. The extension of `name` says what language it is in. */
export interface Source {
  readonly code: string;
  readonly name: string;
}

/** Reads a script into its record. One that needs its tree is handed to `whole`, which may use another thread. */
export async function readScript(code: string, name: string, whole = readWhole): Promise<ScriptRecord> {
  if (loaderOf(name) !== "js") return whole({ code, name });
  const lexed = await lex(code);
  const specifiers = lexed?.imports.map(({ start, end }) => ({ start, end, text: "" })) ?? [];
  if (lexed?.hasExports && !needsTree(editText(code, specifiers))) return fromLexer(code, lexed);
  return isData(code) ? { ...EMPTY_RECORD, isData: true } : whole({ code, name });
}

/** The pages of a site mostly hold the same few pieces of code. */
const inlineRecords = new Map<string, Promise<ScriptRecord>>();
const MOST_REMEMBERED = 500;

/** Reads the code that a page holds. */
export function readInlineScript(code: string): Promise<ScriptRecord> {
  if (inlineRecords.size >= MOST_REMEMBERED) inlineRecords.clear();
  return remembered(inlineRecords, code, () => readScript(code, "inline.js"));
}

/** Reads a script from its whole tree. */
export async function readWhole({ code, name }: Source): Promise<ScriptRecord> {
  const lang = loaderOf(name);
  const read = await parseScript(code, name);
  if (!read) return unread(code, lang === "js" ? await lex(code) : undefined);
  return fromTree(code, read.parsed, read.tree, lang === "ts" || lang === "tsx");
}

function fromTree(code: string, { comments, module }: ParseResult, tree: Tree, isTypeScript: boolean): ScriptRecord {
  const facts = new Map<string, Omit<Fact, "line" | "column"> & { start: number }>();
  const note: Note = (kind, { start }, value = "", detail = undefined) => {
    const key = `${kind}\0${value}\0${detail}`;
    if (start < (facts.get(key)?.start ?? Number.POSITIVE_INFINITY)) facts.set(key, { kind, value, detail, start });
  };
  const flow = new Flow(tree);
  for (const read of READERS) read(tree, flow, note);
  for (const comment of comments)
    for (const [, jsx, map, rest] of comment.value.matchAll(PRAGMA)) note("pragma", comment, jsx ?? map, rest);

  const { body } = tree.program;
  const hasExports = body.some(({ type }) => type.startsWith("Export"));
  return {
    isModule: hasExports || module.staticImports.length + module.importMetas.length > 0,
    hasExports,
    hasDefaultExport: module.staticExports.some(({ entries }) =>
      entries.some(
        ({ exportName, isType }) => !isType && (exportName.kind === "Default" || exportName.name === "default"),
      ),
    ),
    isBarrel: hasExports && body.every(isOnlyLinkage),
    isOnlyTypes: isTypeScript && body.length > 0 && body.every(isOnlyType),
    isData: false,
    imports: importsIn(tree, isTypeScript).map(({ start, ...found }) => ({
      ...found,
      line: placeAt(code, start).line,
    })),
    facts: [...facts.values()]
      .sort((a, b) => a.start - b.start)
      .map(({ start, ...fact }) => ({ ...fact, ...placeAt(code, start) })),
  };
}

function fromLexer(code: string, { isModule, hasExports, hasDefaultExport, isBarrel, imports }: Lexed): ScriptRecord {
  const found = imports.map(
    ({ specifier, isDynamic, takes, start }): ImportFact => ({
      specifier,
      how: isDynamic ? "dynamic" : "static",
      takes,
      line: code.slice(0, start).split("\n").length,
    }),
  );
  return { ...EMPTY_RECORD, isModule, hasExports, hasDefaultExport, isBarrel, imports: found };
}

/** A script that cannot be parsed may still run, as a template or a generated table does. It keeps what it can lose. */
function unread(code: string, lexed: Lexed | undefined): ScriptRecord {
  const mayLocateItself = /currentScript|importScripts|import\s*[(.]/.test(code);
  const facts = [factWithoutPlace("reads-own-names"), ...(mayLocateItself ? [factWithoutPlace("own-address")] : [])];
  return { ...(lexed ? fromLexer(code, lexed) : EMPTY_RECORD), facts };
}

function isData(code: string): boolean {
  if (!/^\s*[[{"\d]/.test(code) || tooDeepAt(code) !== undefined) return false;
  const errors: ParseError[] = [];
  parseJson(code, errors, { allowTrailingComma: true });
  return errors.length === 0;
}

function placeAt(code: string, offset: number): { line: number; column: number } {
  const { line = 1, column = 1 } = positionAt(code, offset);
  return { line, column };
}
