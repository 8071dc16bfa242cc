import { pipeline } from "node:stream";
import { constants, createInflateRaw } from "node:zlib";

const OUTPUT_BYTES = 64 * 1024;

/** Inflates a stream with back-pressure. */
export function inflateStream(deflated: AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  // A failure destroys the inflater with that error, so its reader sees it.
  return pipeline(deflated, createInflateRaw({ chunkSize: OUTPUT_BYTES }), () => {});
}

/** The members that Node's own `inflateSync` drives. */
interface SyncInflater {
  _handle: { writeSync(flush: number, ...inputAndOutput: [Buffer, number, number, Buffer, number, number]): void };
  _writeState: [outputLeft: number, inputLeft: number];
}

/**
 * Inflates a piece at a time without waiting. Node has no public call for that, and without it
 * `extract` and hashing would have to hold a large file whole.
 */
export function* inflateChunks(deflated: Iterable<Buffer>): Generator<Buffer> {
  const inflater = createInflateRaw().on("error", () => {});
  const { _handle: handle, _writeState: state } = inflater as unknown as SyncInflater;
  try {
    for (const input of deflated) {
      let inputLeft = input.length;
      do {
        const output = Buffer.allocUnsafe(OUTPUT_BYTES);
        handle.writeSync(constants.Z_SYNC_FLUSH, input, input.length - inputLeft, inputLeft, output, 0, output.length);
        if (inflater.errored) throw inflater.errored;
        inputLeft = state[1];
        if (state[0] < output.length) yield output.subarray(0, output.length - state[0]);
      } while (state[0] === 0);
    }
  } finally {
    inflater.destroy();
  }
}
