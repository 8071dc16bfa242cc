import type { Diagnostics } from "../base/diagnostics.js";
import type { Disk } from "../base/disk.js";
import type { Sources } from "../collect/sources.js";
import type { RefineSettings } from "../options/settings.js";
import type { Refinery } from "./refinery.js";

/** What refining needs of a build. */
export interface RefineNeeds {
  readonly settings: RefineSettings;
  readonly sources: Sources;
  readonly disk: Disk;
  readonly refinery: Refinery;
  readonly diagnostics: Diagnostics;
}
