/** The header ID of the extended timestamp field, which holds a time in UTC. */
export const TIMESTAMP_FIELD = 0x5455;

/** The data of the extra field (4.5) with this header ID. */
export function extraField(extra: Buffer, headerId: number): Buffer | undefined {
  for (let at = 0; at + 4 <= extra.length; ) {
    const end = at + 4 + extra.readUInt16LE(at + 2);
    if (extra.readUInt16LE(at) === headerId) return extra.subarray(at + 4, end);
    at = end;
  }
  return undefined;
}
