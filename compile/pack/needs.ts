import type { Diagnostics } from "../base/diagnostics.js";
import type { Cache } from "../cache/cache.js";
import type { Settings } from "../options/settings.js";
import type { Compressor } from "./compress.js";

/** What packing needs of a build. */
export interface PackNeeds {
  readonly settings: Pick<Settings, "mtime" | "brotli" | "jobs">;
  readonly cache: Cache;
  readonly compressor: Compressor;
  readonly diagnostics: Diagnostics;
}
