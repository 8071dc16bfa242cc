const SIGNATURE_SIZE = 8;

/** The chunks that say what a PNG's numbers mean. libvips carries only the ICC profile over. */
const COLOUR_CHUNKS = ["gAMA", "cHRM", "sRGB", "cICP"];

/** A PNG's chunks, each whole, with its type. */
export function chunksOfPng(png: Buffer): { type: string; bytes: Buffer }[] {
  const chunks: { type: string; bytes: Buffer }[] = [];
  for (let at = SIGNATURE_SIZE; at + 12 <= png.length && chunks.at(-1)?.type !== "IEND"; ) {
    const end = at + 12 + png.readUInt32BE(at);
    if (end > png.length) break;
    chunks.push({ type: png.toString("latin1", at + 4, at + 8), bytes: png.subarray(at, end) });
    at = end;
  }
  return chunks;
}

/** Gives a re-encoded PNG the colour chunks of its original. */
export function withColourOf(original: Buffer, png: Buffer): Buffer {
  const isColour = ({ type }: { type: string }): boolean => COLOUR_CHUNKS.includes(type);
  const [header, ...rest] = chunksOfPng(png).filter((chunk) => !isColour(chunk));
  const chunks = [header ?? [], chunksOfPng(original).filter(isColour), rest].flat();
  return Buffer.concat([png.subarray(0, SIGNATURE_SIZE), ...chunks.map(({ bytes }) => bytes)]);
}
