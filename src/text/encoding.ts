import { isAscii, isUtf8 } from "node:buffer";
import { ZassetsError } from "../errors.js";
import { extensionOf } from "../paths.js";

/** The WHATWG name of the encoding that a text file marks or declares; undefined where it is unknown. */
export function detectEncoding(bytes: Buffer, path: string): string | undefined {
  if (bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf) {
    return isUtf8(bytes) ? "utf-8" : undefined;
  }
  const wide = detectUtf16(bytes);
  if (wide) return wide;
  const declared = declaredEncoding(bytes, path);
  return declared ?? (isUtf8(bytes) ? "utf-8" : undefined);
}

/** Decodes `bytes` without their byte-order mark; undefined where they are not in that encoding. */
export function decodeAs(bytes: Buffer, encoding: string): string | undefined {
  // These need no decoder, which is slower.
  if (encoding === "utf-8") return isUtf8(bytes) ? bytes.toString("utf8").replace(/^\ufeff/, "") : undefined;
  if (encoding === "windows-1252" && isAscii(bytes)) return bytes.toString("latin1");
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Without `stream`, some versions of Node read Windows-1252 as Latin-1 and lose € and “ ”.
    if (encoding === "windows-1252") return decoder.decode(bytes, { stream: true });
    return decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

/** The text of a user's file, or undefined where its encoding is unknown. It never holds a guess. */
export function decodeText(bytes: Buffer, path: string): string | undefined {
  const encoding = detectEncoding(bytes, path);
  return encoding === undefined ? undefined : decodeAs(bytes, encoding);
}

/** Why `decodeText` gave up, and the remedy. */
export const UNKNOWN_ENCODING = "is not UTF-8 and does not declare its encoding";

/** Like `decodeText`, but an unknown encoding is an error that names the file. */
export function requireText(bytes: Buffer, path: string): string {
  const text = decodeText(bytes, path);
  if (text !== undefined) return text;
  const where = `${path}:${firstLineNotUtf8(bytes)}`;
  throw new ZassetsError("ERR_UNSUPPORTED", `${where}: the file ${UNKNOWN_ENCODING}. Save it as UTF-8.`);
}

/** The number of the first line that is not valid UTF-8. */
export function firstLineNotUtf8(bytes: Buffer): number {
  const lines = bytes.toString("latin1").split("\n");
  return (
    Math.max(
      lines.findIndex((line) => !isUtf8(Buffer.from(line, "latin1"))),
      0,
    ) + 1
  );
}

/** Turns CRLF and lone CR into LF, as the HTML, CSS, XML and JavaScript parsers do. */
export function normalizeNewlines(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

function detectUtf16(bytes: Buffer): string | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return "utf-16be";
  // Without a mark: source text starts in ASCII, so every other byte is zero.
  if (bytes.length < 4 || bytes.length % 2 === 1) return undefined;
  if (bytes[0] && !bytes[1] && bytes[2] && !bytes[3]) return "utf-16le";
  if (!bytes[0] && bytes[1] && !bytes[2] && bytes[3]) return "utf-16be";
  return undefined;
}

const CHARSET_RULE = /^@charset\s+["']([^"']+)["']/i;
const META_CHARSET = /<meta\s[^>]*?charset\s*=\s*["']?\s*([\w:.-]+)/i;
const XML_PROLOG = /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']+)["']/;
const DECLARATIONS = new Map([
  [".css", CHARSET_RULE],
  [".scss", CHARSET_RULE],
  [".sass", CHARSET_RULE],
  [".html", META_CHARSET],
  [".htm", META_CHARSET],
  [".svg", XML_PROLOG],
  [".xml", XML_PROLOG],
  [".xhtml", XML_PROLOG],
]);

/** A declared encoding other than Unicode's: ASCII bytes that claim UTF-16 are UTF-8, as in browsers. */
function declaredEncoding(bytes: Buffer, path: string): string | undefined {
  const pattern = DECLARATIONS.get(extensionOf(path));
  if (!pattern) return undefined;
  const head = bytes.toString("latin1", 0, 4096);
  const label = pattern.exec(pattern === META_CHARSET ? head.replace(/<!--.*?-->/gs, "") : head)?.[1];
  if (label === undefined || /^utf-?8$/i.test(label)) return undefined;
  try {
    const { encoding } = new TextDecoder(label);
    return encoding.startsWith("utf-") ? undefined : encoding;
  } catch {
    return undefined;
  }
}
