import { decodeText, firstLineNotUtf8, normalizeNewlines, UNKNOWN_ENCODING } from "../../src/text/encoding.js";
import { buildError, type Position, type Warning } from "../base/diagnostics.js";
import type { Keep } from "../base/finding.js";
import { textHazards } from "../hazards/rules.js";
import type { RefinerFile } from "../options/refiner.js";
import type { Language } from "../references/scanner.js";
import type { OwnContext } from "./build-context.js";

/** The warning for a file whose encoding is unknown. */
export function unknownEncoding(bytes: Buffer): Omit<Warning, "file"> {
  return {
    line: firstLineNotUtf8(bytes),
    message: `the file ${UNKNOWN_ENCODING}, so it is packed unchanged. Save it as UTF-8.`,
  };
}

/** Runs `transform` on a file's text and returns UTF-8. Where it returns undefined, or the text is unknown, the bytes stay. */
export async function refineText(
  file: RefinerFile,
  context: OwnContext,
  transform: (text: string) => Promise<string | undefined> | string | undefined,
): Promise<Uint8Array> {
  const bytes = Buffer.from(file.bytes);
  const text = decodeText(bytes, file.path);
  if (text === undefined) {
    const { message, line } = unknownEncoding(bytes);
    context.warn(message, { line });
    return bytes;
  }
  const result = await transform(normalizeNewlines(text));
  return result === undefined ? bytes : Buffer.from(result);
}

/** What messages call the file that is being refined. */
export function displayName(file: RefinerFile, { build }: OwnContext): string {
  return build ? build.display(build.origin) : file.path;
}

/** The error for a fault in the file that is being refined. */
export function fault(file: RefinerFile, context: OwnContext, message: string, position?: Position): Error {
  return buildError({ file: displayName(file, context), ...position, message });
}

/** Asks the hazard rules what a text has to keep, and records why. */
export function mustKeep(text: string, language: Language, context?: OwnContext): Set<Keep> {
  const sightings = textHazards(text, language);
  for (const seen of sightings) context?.build?.keep(seen, text);
  return new Set(sightings.map(({ keeps }) => keeps));
}
