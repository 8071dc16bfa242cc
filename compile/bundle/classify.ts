import { isBuiltin } from "node:module";
import { baseNameOf } from "../../src/paths.js";
import { decodeText } from "../../src/text/encoding.js";
import { loaderOf } from "../base/esbuild-options.js";
import { isMinified, isPlainScript } from "../base/file-kinds.js";
import { precaches, scriptsMentionedIn, workersMentionedIn } from "../references/mentions.js";
import type { ImportPattern } from "../references/reference.js";
import { type ScriptImport, scriptFacts, stringValue } from "../references/script.js";

/** What sort of script a file is, and what it loads. */
export interface ScriptShape {
  /** A UMD script is a classic one that behaves differently when it is bundled. */
  kind: "module" | "commonjs" | "umd" | "classic";
  /** It is not bundled: it is minified, its encoding is unknown, or `eval` reads its variables by name. */
  isSealed: boolean;
  /** Nothing is left of it once its types are gone. */
  isOnlyTypes: boolean;
  imports: ScriptImport[];
  /** The scripts that its strings name. */
  mentions: string[];
  /** It calls `require` only where something else has failed, or is itself where `require` comes from. */
  guardsRequire: boolean;
  definesRequire: boolean;
  /** The URLs in `new URL("…", import.meta.url)`. */
  ownUrls: string[];
  computed: ImportPattern[];
  /** It is a service worker that asks for files by their paths. */
  precaches: boolean;
  /** The first of Node's own modules that it needs. */
  builtin: string | undefined;
}

const UMD_GUARD = /\btypeof\s*\(?\s*(?:define|module|exports|require)\b/;

/** Finds out what a script is. One that does not parse is called classic, and its refiner reports the fault. */
export async function classify(path: string, bytes: Buffer): Promise<ScriptShape> {
  const text = decodeText(bytes, path);
  const source = text ?? bytes.toString("latin1");
  const isPlain = isPlainScript(path);
  const code = isPlain ? source : await withoutTypes(source, path);
  const facts = await scriptFacts(code);
  const runsAsWritten = facts?.imports.every(({ specifier }) => /^\.{0,2}\/.*\.m?js$/.test(specifier)) === true;
  const evaluates = facts?.isModule === true && runsAsWritten && /(?<![.\w$])eval\s*\(/.test(code);
  const isSealed = isPlain && (text === undefined || isMinified(path) || evaluates);
  const declaresModule =
    !isPlain &&
    /^\s*(?:import|export)\s/m.test(source) &&
    (code.trim() === "" || /^\s*import\s.*\bfrom\b/m.test(source));
  const imports = (facts?.imports ?? []).map(({ specifier, isDynamic, takes }) => ({ specifier, isDynamic, takes }));
  const shape: ScriptShape = {
    kind: facts?.isModule || declaresModule ? "module" : UMD_GUARD.test(code) ? "umd" : "classic",
    isSealed,
    isOnlyTypes: declaresModule && /^\s*(?:export\s*\{\s*\};?\s*)?$/.test(code) && code !== source,
    imports,
    ownUrls: (facts?.ownAddresses ?? []).flatMap(({ literal }) => (literal ? stringValue(code, literal).text : [])),
    computed: facts?.importPatterns ?? [],
    precaches: precaches(code),
    builtin: undefined,
    mentions: [...scriptsMentionedIn(code), ...workersMentionedIn(code)],
    guardsRequire: /(?:\|\||\?\??|\btry\s*\{[^{}]*)\s*\brequire\s*\(/.test(code),
    definesRequire: /^(?:function\s+require\b|(?:var\s+|window\.)require\s*=)/m.test(code),
  };
  if (shape.kind === "classic" && !isSealed && /\brequire\s*\(\s*["'`]/.test(code)) {
    const required = await requiredBy(code);
    if (required.length > 0) shape.kind = "commonjs";
    imports.push(...required.map((specifier) => ({ specifier, isDynamic: false, takes: "names" as const })));
  }
  shape.builtin = imports.find(({ specifier, isDynamic }) => !isDynamic && isBuiltin(specifier))?.specifier;
  return shape;
}

async function withoutTypes(source: string, path: string): Promise<string> {
  const { transform } = await import("esbuild");
  const tsconfigRaw = { compilerOptions: { experimentalDecorators: true } };
  const options = { loader: loaderOf(path), sourcefile: baseNameOf(path), legalComments: "none", tsconfigRaw } as const;
  return transform(source, options).then(
    ({ code }) => code,
    () => source,
  );
}

/** Only a parser can tell Node's `require` from a parameter of that name, as in AMD and in bundles. */
async function requiredBy(code: string): Promise<string[]> {
  const { build } = await import("esbuild");
  const options = {
    stdin: { contents: code },
    bundle: true,
    external: ["*"],
    metafile: true,
    write: false,
    logLevel: "silent" as const,
  };
  const metafile = await build(options).then(
    (result) => result.metafile,
    () => undefined,
  );
  return (metafile?.inputs["<stdin>"]?.imports ?? [])
    .filter(({ kind }) => kind === "require-call")
    .map(({ path }) => path);
}
