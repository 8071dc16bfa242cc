/** What a script does that bears on how it and other files may be changed. The comments say what `value` holds. */
export type FactKind =
  // Where its strings go. A pattern is a URL with `*` for each part that is computed.
  /** A string that is the path of a file, or such a path in a string of markup. */
  | "path"
  /** The name of a file in a regular expression. */
  | "name"
  /** The URL in `new URL("…", import.meta.url)`. */
  | "own-url"
  /** The pattern of such a URL that is not one string. */
  | "own-pattern"
  /** An "own-url" that is started as a classic worker. */
  | "classic-worker"
  /** The pattern of an `import()` that is not one string. Its `detail` is "resolve" where only a URL is worked out. */
  | "computed-import"
  /** The same for JSON, which no browser imports without being told. Its `detail` is the offset of the call. */
  | "data-import"
  /** The pattern of a script, or a module, that it adds to a page or a worker. */
  | "adds-script"
  | "adds-module"
  /** The pattern of what it asks for, with `fetch` or the like. */
  | "request"
  /** It asks for what an element's `src` names. */
  | "requests-src"
  /** The script or sheet that the `src` of a page's custom element names. */
  | "element-src"
  /** One of RequireJS's `paths`: a script without its extension, or a folder. Its `detail` is the `baseUrl`. */
  | "amd-path"
  | "worker"
  /** Its `detail` is the pattern of the scope, where one is given. */
  | "service-worker"
  /** The pattern that it gives an element. */
  | "sets-src"
  | "sets-href"
  /** A custom property that it gives a relative URL. */
  | "url-variable"
  // What it does to URLs.
  /** What an attribute selector looks for. Its `detail` is `$`, `*`, `^` or "". */
  | "selector"
  /** A word that it looks for in an element's URL. */
  | "sought"
  | "edits-image-url"
  | "edits-sheet-url"
  /** It builds URLs from `import.meta.url`, or from a worker's own. */
  | "own-address"
  | "current-script"
  /** It is "parsed" where the URL of a tag that it found is seen to be tested or taken apart. */
  | "searches-script-tags"
  | "reads-stack"
  | "precaches"
  | "walks-tree"
  | "draws"
  // What it does to names and scopes.
  | "eval"
  /** It reads the names of classes that it is handed, which another script may have declared. */
  | "reads-class-names"
  | "reads-own-names"
  /** What reads the source of its functions. */
  | "reads-own-source"
  /** A name that only Node or a loader provides, such as `module` or `global`, which it uses, or tests with `typeof`. */
  | "uses"
  | "tests"
  | "defines-require"
  | "top-level-this"
  /** A member of `process.env`. */
  | "variable"
  /** A member of `import.meta`, or "". Its `detail` is "call" where that is called. */
  | "meta"
  | "jsx"
  /** A comment that tools obey, such as "jsx" or "sourceMappingURL". Its `detail` is what follows that word. */
  | "pragma";

/** One thing that a script does. Of several places that do the same, it is the first. */
export interface Fact {
  readonly kind: FactKind;
  readonly value: string;
  readonly detail?: string | undefined;
  readonly line: number;
  readonly column: number;
  /** What messages call the source that has that line. Absent in a record, and for code inside another file. */
  readonly file?: string;
}

/** Records a fact, at a place in the script. */
export type Note = (kind: FactKind, at: { start: number }, value?: string, detail?: string) => void;

/** An import whose specifier is written out. */
export interface ImportFact {
  readonly specifier: string;
  readonly how: "static" | "dynamic" | "require";
  /** It takes "data" where attributes say what that is. A "guarded" `require` is called only where something else has failed. */
  readonly takes: "nothing" | "namespace" | "names" | "types" | "data" | "guarded";
  readonly line: number;
}

/** All that is known of a script. It is plain data, and depends on nothing but the script's text and language. */
export interface ScriptRecord {
  readonly isModule: boolean;
  readonly hasExports: boolean;
  readonly hasDefaultExport: boolean;
  /** It hands on the exports of other modules, and has no code of its own. */
  readonly isBarrel: boolean;
  /** Nothing is left of it once its types are gone. */
  readonly isOnlyTypes: boolean;
  /** It is one value and nothing more, so it is fetched and parsed, not run. */
  readonly isData: boolean;
  readonly imports: readonly ImportFact[];
  readonly facts: readonly Fact[];
}

/** The record of a script that does nothing. */
export const EMPTY_RECORD: ScriptRecord = {
  isModule: false,
  hasExports: false,
  hasDefaultExport: false,
  isBarrel: false,
  isOnlyTypes: false,
  isData: false,
  imports: [],
  facts: [],
};

type Holder = { readonly facts?: readonly Fact[] | undefined } | undefined;

/** The facts of some kinds. */
export function factsOf(holder: Holder, ...kinds: FactKind[]): Fact[] {
  return holder?.facts?.filter(({ kind }) => kinds.includes(kind)) ?? [];
}

/** The first fact of a kind, and with one of some values if any are given. */
export function factOf(holder: Holder, kind: FactKind, ...values: string[]): Fact | undefined {
  return holder?.facts?.find((fact) => fact.kind === kind && (values.length === 0 || values.includes(fact.value)));
}

/** A fact that is found outside a script, as in an attribute or a sheet. */
export function factWithoutPlace(kind: FactKind, value = "", detail?: string): Fact {
  return { kind, value, detail, line: 1, column: 1 };
}
