import { baseNameOf, percentDecode } from "../../src/paths.js";

/** An attribute selector that looks at a URL, such as `link[href$="leaflet.css"]`. */
export interface NameTest {
  /** `$` for the end, `*` for anywhere, `^` for the start, and "" for the whole. */
  readonly operator: string;
  readonly value: string;
}

const SCRIPT_NAME =
  /(?<!(?:Worker|register|require|from|import)\s*\(?\s*)(?:["'`]|&quot;)([\w@./-]+\.m?js)(?=[?#"'`]|&quot;)/g;
const WORKER_NAME = /(?:Worker|register)\s*\(\s*["'`]([\w@./-]+\.m?js)[?#"'`]/g;
const IMPORTED_BY_EXPRESSION = /\bimport\s*\(\s*["'`]([\w@./-]+\.m?js)(?:[?#][^"'`]*)?["'`]\s*\+/g;
const NAME_TEST = /(?<!\ba)\[\s*(?:src|href|data|poster)\s*([$*^]?)=\s*\\?["']?([\w@./-]{2,})/g;
const EDITED_SRC = /(?:\.src|(?:attr|getAttribute)\(\s*["']src["']\s*\))\s*\.\s*replace(?:All)?\s*\(/g;
const ASSIGNS_SRC = /(?:\.src\s*=|["']src["']\s*,)(?![^;]*script)[^;=]*$/i;
const UNDERSCORED = /["'`]((?:[\w.@-]*\/)*_[\w.@/-]*\.[a-z]\w{1,10})[?#"'`]/g;
const URL_VARIABLE = /\bsetProperty\s*\(\s*["'`](--[\w-]+)["'`]\s*,\s*["'`]\s*url\((?!\\?["']?(?:[a-z]+:|[/#]))/g;

const captured = (text: string, pattern: RegExp): string[] => [
  ...new Set(Array.from(text.matchAll(pattern), (match) => match[1] as string)),
];

/** The scripts that strings name, and that code may therefore load by path into its own page. They are never rewritten. */
export function scriptsMentionedIn(text: string): string[] {
  return [...captured(text, SCRIPT_NAME), ...captured(text, IMPORTED_BY_EXPRESSION)];
}

/** The scripts that are started as workers by path. */
export function workersMentionedIn(text: string): string[] {
  return captured(text, WORKER_NAME);
}

/** Whether a string could be the path of a file. What it is relative to is known only at run time. */
export function couldName(mention: string, path: string): boolean {
  return baseNameOf(mention) === baseNameOf(path) && `/${path}`.endsWith(`/${mention.replace(/^(?:\.{0,2}\/)+/, "")}`);
}

/** The selectors in a stylesheet, script or page that a public name would not pass. */
export function nameTestsIn(text: string): NameTest[] {
  const tests = Array.from(text.matchAll(NAME_TEST), ([, operator = "", value = ""]) => ({ operator, value }));
  // A public name keeps its extension.
  return tests.filter(({ value }) => !/^\.\w+$/.test(value));
}

/** Whether code makes one image's URL out of another's. */
export function editsImageUrls(text: string): boolean {
  // A script that looks for its own folder does the same to its own URL, but does not assign the result.
  const isAboutScripts = /\bcurrentScript\b|\bdocument\.scripts\b|\(\s*["'`]script\b/.test(text);
  return [...text.matchAll(EDITED_SRC)].some(
    ({ index }) => !isAboutScripts || ASSIGNS_SRC.test(text.slice(Math.max(index - 60, 0), index)),
  );
}

/** Whether code makes one stylesheet's URL out of another's, as a theme switch does. */
export function editsSheetUrls(text: string): boolean {
  return /\.href\s*=\s*(?![\w$.]*location\b)[\w$.]+\.href\s*\.\s*replace(?:All)?\s*\(/.test(text);
}

/** The paths in strings that the default for `--ignore` would leave out. */
export function underscoredIn(text: string): string[] {
  return captured(text, UNDERSCORED);
}

/** The custom properties that code gives a URL which may be relative. */
export function urlVariablesSetIn(code: string): string[] {
  return captured(code, URL_VARIABLE);
}

/** Whether code is a service worker that caches files by their paths before a page asks for them. */
export function precaches(code: string): boolean {
  const installs = /\baddEventListener\s*\(\s*["'`]install["'`]|\boninstall\s*=/;
  return /\bprecacheAndRoute\s*\(/.test(code) || (installs.test(code) && /\bcaches\s*\.\s*open\b/.test(code));
}

/** Matches code that makes requests. */
export const MAKES_REQUESTS = /\b(?:fetch|XMLHttpRequest|Worker|EventSource|WebSocket)\b/;

/** It finds the extension, and then looks back for the name, which is many times faster than the other way round. */
const FILE_NAME =
  /\.(?:[cm]?js|css|png|jpe?g|gif|svg|webp|avif|ico|mp[34]|ogg|webm|wav|vtt)(?=["'`?#$/\\]|&quot;)(?<=((?:[\w@%~+-]|\\{0,2}\.){4,200}))/gi;
const TESTED =
  /\.(?:includes|indexOf|lastIndexOf|endsWith|startsWith|replace(?:All)?|match|search|split)\(\s*["'`/]([\w/.-]{3,})/g;
const URL_READ = /\.(?:src|href)\b(?!\s*=[^=])(?<!location\.href)|\(\s*["'`](?:src|href)["'`]\s*\)/;

/** The names of files that the strings and patterns in some code hold. */
export function fileNamesIn(code: string): string[] {
  return captured(code, FILE_NAME).map((name) => percentDecode(name.replaceAll("\\", "")));
}

/** The words that code looks for in text just after it has read an element's URL. */
export function wordsSoughtIn(code: string): string[] {
  if (!URL_READ.test(code)) return [];
  const sought = [...code.matchAll(TESTED)].filter(({ index }) =>
    URL_READ.test(code.slice(Math.max(index - 60, 0), index)),
  );
  return [...new Set(sought.map(([, word = ""]) => word.replace(/\/[gimsuy]*$/, "")))].filter(
    (word) => /\w{3}/.test(word) && !/^\.\w+$/.test(word),
  );
}
