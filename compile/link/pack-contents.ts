import type { Content } from "../../src/fs/content.js";
import type { Manifest } from "../../src/pack/manifest.js";
import type { BuildFile } from "../base/file.js";

/** A file of the pack, with its other forms. */
export interface LinkedFile extends BuildFile {
  /** Its public form, where that differs. */
  readonly linked?: Content | undefined;
  /** A page with the default prefix in its slots. */
  readonly filled?: Content | undefined;
}

/** All that goes into a pack. */
export interface PackContents extends Manifest {
  /** In order of path. */
  readonly files: readonly LinkedFile[];
}
