import type { Cache } from "./cache/cache.js";
import type { Sources } from "./collect/sources.js";
import type { Disk } from "./disk.js";
import type { Settings } from "./options.js";
import type { Scanner } from "./references/scanner.js";
import type { Refinery } from "./refine/refinery.js";
import type { Report } from "./report.js";

/** What the stages of one build share. */
export interface Build {
  readonly settings: Settings;
  readonly sources: Sources;
  readonly disk: Disk;
  readonly cache: Cache;
  readonly refinery: Refinery;
  readonly scanner: Scanner;
  readonly report: Report;
}
