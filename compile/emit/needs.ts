import type { Sources } from "../collect/sources.js";
import type { Settings } from "../options/settings.js";
import type { PackNeeds } from "../pack/needs.js";

/** What writing the output needs of a build. */
export interface EmitNeeds extends PackNeeds {
  readonly settings: PackNeeds["settings"] & Pick<Settings, "strict">;
  readonly sources: Pick<Sources, "display">;
}
