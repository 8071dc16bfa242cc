import { decode, encode } from "@jridgewell/sourcemap-codec";
import type { Edit } from "../../src/text/splice.js";

/** Applies edits whose offsets count characters. */
export function editText(text: string, edits: readonly Edit[]): string {
  let result = "";
  let at = 0;
  for (const edit of edits.toSorted((a, b) => a.start - b.start)) {
    result += text.slice(at, edit.start) + edit.text;
    at = edit.end;
  }
  return result + text.slice(at);
}

/** Turns offsets in the text that `bytes` decode to into offsets in `bytes`. */
export function byteOffsets(
  bytes: Buffer,
  text: string,
  encoding: string,
  offsets: Iterable<number>,
): Map<number, number> {
  const wanted = [...new Set(offsets)].sort((a, b) => a - b);
  if (bytes.length === text.length) return new Map(wanted.map((offset) => [offset, offset]));
  const found = new Map<number, number>();
  const decoder = new TextDecoder(encoding);
  // What is not in the text is a byte-order mark.
  let byte = encoding === "utf-8" ? bytes.length - Buffer.byteLength(text) : 0;
  let character = 0;
  for (const offset of wanted) {
    if (encoding === "utf-8") {
      byte += Buffer.byteLength(text.slice(character, offset));
      character = offset;
    }
    while (character < offset && byte < bytes.length)
      character += decoder.decode(bytes.subarray(byte, ++byte), { stream: true }).length;
    found.set(offset, byte);
  }
  return found;
}

/** Moves the columns of a source map to where `edits`, none of which adds a line, put the text that it describes. */
export function shiftSourceMap(map: string, text: string, edits: readonly Edit[]): string {
  const moving = edits.filter((edit) => edit.text.length !== edit.end - edit.start).sort((a, b) => a.start - b.start);
  let parsed: { mappings?: unknown };
  try {
    parsed = moving.length === 0 ? {} : JSON.parse(map);
  } catch {
    return map;
  }
  if (typeof parsed?.mappings !== "string") return map;
  const lines = decode(parsed.mappings);
  let lineStart = 0;
  let next = 0;
  for (const segments of lines) {
    const lineEnd = text.indexOf("\n", lineStart) + 1 || text.length + 1;
    let shift = 0;
    for (const segment of segments) {
      for (let edit = moving[next]; edit && edit.end <= lineStart + segment[0]; edit = moving[++next]) {
        if (edit.start >= lineStart) shift += edit.text.length - (edit.end - edit.start);
      }
      segment[0] += shift;
    }
    lineStart = lineEnd;
  }
  const mappings = encode(lines);
  return mappings === parsed.mappings ? map : JSON.stringify({ ...parsed, mappings });
}
