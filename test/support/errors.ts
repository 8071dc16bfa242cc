import { expect } from "vitest";

/** Matches one of our errors. */
export const withCode = (code, message) => expect.objectContaining({ code, message: expect.stringMatching(message) });
