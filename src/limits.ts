/** Bytes in a mebibyte. */
export const MIB = 1024 * 1024;

/** The most entries that a pack may hold. */
export const MAX_ENTRIES = 1_000_000;

/** The largest pack that a module may embed. */
export const MAX_EMBEDDED_BYTES = 256 * MIB;

/** The largest file that `read()` returns in one piece. */
export const MAX_READ_BYTES = 1024 * MIB;

/** The largest image that is refined. */
export const MAX_IMAGE_PIXELS = 16383 * 16383;

/** Files over this size are streamed, never held whole, when they are packed or served. */
export const STREAM_OVER_BYTES = 4 * MIB;
