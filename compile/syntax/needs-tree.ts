import { FILE_ENDING } from "./strings.js";

/** A module in which none of these is written has no facts. Each rule in this folder needs a word here that it cannot do without. */
const WORDS = [
  // loading.ts
  String.raw`\b(?:fetch|EventSource|WebSocket|getJSON|getScript|loadScript|ajax|XMLHttpRequest|importScripts|precacheAndRoute)\b|Worker\b|Workbox`,
  String.raw`(?:\$|jQuery|axios|ky)\s*\.\s*get\b|\.open\b|\bdocument\s*\.\s*write|\bimport\s*[(.]`,
  // urls.ts
  String.raw`[."'\x60[{,]\s*(?:src|srcset|href|poster|currentScript|stack)\b|\bself\W+location\b|\[\s*data\s*[$*^]?=|setProperty`,
  String.raw`\b(?:parentNode|parentElement|firstElementChild|drawImage|texImage2D|createPattern|createImageBitmap)\b|\.children\b|natural[WH]|backgroundPosition`,
  // names.ts
  String.raw`\beval\b|\bangular\b|addModule|\b(?:constructor|target)\s*\??\.?\[?["'\x60]?name\b|\{[^{}()]*\bname\b[^{}()]*\}\s*(?:[,)\]:]|=[^=]|of\b)`,
  // modules.ts
  String.raw`(?<![.\w$])(?:module|exports|require|requirejs|define|global|process)\s*(?:[.,;()[\]}=!&|?:\n]|$)|\btypeof[\s(]+(?:module|exports|require|define|global|process)\b`,
  // The comments that tools obey
  "sourceMappingURL",
];
const MAY_HAVE_FACTS = new RegExp(WORDS.join("|"));
/** For strings.ts. It stands apart, since a search that ignores case is slower. */
const MAY_NAME_FILE = new RegExp(String.raw`${FILE_ENDING}|["'\x60/]_[\w@/-]+\.[a-z]`, "i");

const COMMENT_LINE = /^[ \t]*(?:\/\/(?![#@])|\/\*(?![#@])|\* )(?!.*(?:\*\/\s*\S|\$\{|`\s*[,;)])).*/gm;
/** It begins at the dot, and looks back for the owner, which is faster than trying every word. */
const MEMBER_OF = /\.\s*(?:name|toString)\b(?!\s*=[^=])(?<=(?<![.\w$])([\w$]+)\s*\??\.\s*\w+)/g;

/**
 * Whether a module has to be parsed whole. Its tree costs ten times what its imports do, and most have no fact in it.
 * `code` is without the specifiers of its static imports.
 */
export function needsTree(code: string): boolean {
  const rest = code.replace(COMMENT_LINE, "");
  if (MAY_HAVE_FACTS.test(rest) || MAY_NAME_FILE.test(rest)) return true;
  const owners = new Set(Array.from(rest.matchAll(MEMBER_OF), ([, owner = ""]) => owner));
  return [...owners].some((owner) => mayHoldFunction(owner, rest));
}

function mayHoldFunction(owner: string, code: string): boolean {
  if (owner === "this") return /\bstatic\b/.test(code);
  const name = owner.replaceAll("$", "\\$");
  const ways = [
    String.raw`\b(?:function\s*\*?|class|import|as|new|extends)\s*${name}\b|\bcustomElements\b`,
    String.raw`\b${name}\s*(?:[\])]\s*)*(?:=>|of\b|\(|=\s*(?:[A-Z(]|class\b|function\b|async\b|[\w$]+\s*(?:=>|\[|[;,\n])|[\w$.]+constructor))`,
    String.raw`\b(?:function\s*\(|import\s*\{[^}]*)\s*\b${name}\b`,
  ];
  return /^(?:[A-Z]|c(?:tor|ls|lazz)$|klass$)/.test(owner) || new RegExp(ways.join("|")).test(code);
}
