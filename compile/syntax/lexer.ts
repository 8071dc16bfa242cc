import { type Export, type Import, init, parse } from "es-module-lexer";
import { GAP } from "../base/script-text.js";

/** A part of a text. */
export interface Span {
  start: number;
  end: number;
}

/** A use of `import.meta.url` or `import.meta.resolve`. */
export interface OwnAddress extends Span {
  /** The inside of the string in `new URL("…", import.meta.url)`. */
  literal?: Span;
  /** Whether it is the base of a `new URL()`. */
  isBase: boolean;
  isResolve: boolean;
  /** Whether that URL is all that a `new Worker()` is given. */
  isClassicWorker: boolean;
}

/** An import whose specifier is written out. */
export interface ScriptImport {
  specifier: string;
  isDynamic: boolean;
  takes: "nothing" | "namespace" | "names" | "data";
}

/** Where a script has the URLs that a build rewrites. */
export interface Lexed {
  isModule: boolean;
  hasExports: boolean;
  hasDefaultExport: boolean;
  isBarrel: boolean;
  imports: (Span & ScriptImport)[];
  /** The arguments of `import()` calls that are not one string, each with the offset of its call. */
  computedImports: (Span & { call: number })[];
  ownAddresses: OwnAddress[];
}

const URL_OF_LITERAL = new RegExp(
  String.raw`\bnew\s+(?:[\w$]+\.)?URL${GAP}\(${GAP}(["'\x60])((?:\\.|(?!\1|\$\{)[^\\\n])*)\1${GAP},${GAP}$`,
  "d",
);
const STARTS_WORKER = /Worker\s*\(\s*new\s+URL\s*\(\s*["'`]$/;

/** Finds the places of those URLs, many times faster than a parser. Undefined where it cannot be lexed. */
export async function lex(code: string): Promise<Lexed | undefined> {
  const lexed: Lexed = {
    isModule: false,
    hasExports: false,
    hasDefaultExport: false,
    isBarrel: false,
    imports: [],
    computedImports: [],
    ownAddresses: [],
  };
  if (!/\b(?:import|export)\b/.test(code)) return lexed;
  await init();
  let imports: readonly Import[];
  try {
    let exports: readonly Export[];
    let isFacade: boolean;
    [imports, exports, isFacade, lexed.isModule] = parse(code);
    lexed.isBarrel = isFacade && exports.length > 0;
    lexed.hasExports = exports.length > 0;
    lexed.hasDefaultExport = exports.some((each) => "name" in each && each.name === "default");
  } catch {
    return undefined;
  }
  for (const found of imports) {
    const { start, end } = found;
    if (found.type === "import-meta") {
      lexed.isModule = true;
      const address = ownAddress(code, start, end);
      if (address) lexed.ownAddresses.push(address);
    } else if (found.type !== "dynamic") {
      const clause = code.slice(found.importStart, start);
      const names = /^import\s*["']$/.test(clause) ? "nothing" : /^import\s*\*/.test(clause) ? "namespace" : "names";
      const takes = found.attributesStart > 0 ? "data" : names;
      lexed.imports.push({ start, end, specifier: found.specifier, isDynamic: false, takes });
    } else if (found.specifier === undefined || found.glob) {
      lexed.computedImports.push({ start, end, call: found.importStart });
    } else {
      lexed.imports.push({
        start: start + 1,
        end: end - 1,
        specifier: found.specifier,
        isDynamic: true,
        takes: found.attributesStart > 0 ? "data" : "namespace",
      });
    }
  }
  return lexed;
}

/** `import.meta` is a real token here, so the text around it is code too. A form that is not matched counts as computed. */
function ownAddress(code: string, start: number, end: number): OwnAddress | undefined {
  const member = /^\s*\??\.\s*([\w$]+)/.exec(code.slice(end, end + 64));
  if (member && member[1] !== "url" && member[1] !== "resolve") return undefined;
  const isUrl = member?.[1] === "url";
  const from = Math.max(start - 1024, 0);
  const before = code.slice(from, start);
  const stop = end + (member?.[0].length ?? 0);
  const isBase =
    isUrl && /,\s*$/.test(before) && /^\s*,?\s*\)/.test(code.slice(stop, stop + 64)) && /\bURL\s*\(/.test(before);
  const [literalStart, literalEnd] = (isBase ? URL_OF_LITERAL.exec(before)?.indices?.[2] : undefined) ?? [];
  const literal =
    literalStart === undefined ? undefined : { start: from + literalStart, end: from + (literalEnd as number) };
  const isClassicWorker =
    literal !== undefined &&
    STARTS_WORKER.test(code.slice(from, literal.start)) &&
    /^[\s,]*\)[\s,]*\)/.test(code.slice(stop, stop + 64));
  return { start, end: stop, literal, isBase, isClassicWorker, isResolve: member?.[1] === "resolve" };
}
