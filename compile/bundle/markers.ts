import { fingerprint } from "../base/disk.js";
import type { Place } from "../base/file.js";

/**
 * A URL in a file that is being bundled. Where the code will end up is not known until esbuild has
 * finished, so a marker stands in for the URL until then.
 */
export interface Marked {
  readonly from: Place;
  /** Percent-decoded, without its query and fragment. */
  readonly path: string;
  /** The file that it names, where that is known already. */
  readonly target?: Place;
}

/** Matches a marker or one of esbuild's output names. The first group is its id. */
export const MARKER = /(?:\.\/)?__zassets_(\w+?)__(?:\.js(?=["'`]))?/g;

/** What each marker that `Markers` makes begins with. */
export const URL_MARKER_START = "__zassets_url";

/** The markers of one bundle. */
export class Markers {
  readonly table = new Map<string, Marked>();

  /** The id comes from the pack's paths alone, since the minifier's choice of names depends on it. */
  mark({ from, path, target }: Marked): string {
    const id = `url${fingerprint(`${from.path}\0${path}`).slice(0, 16)}`;
    this.table.set(id, { from: plain(from), path, target: target && plain(target) });
    return `__zassets_${id}__`;
  }
}

/** A place without the rest of the file, so that it can be cached. */
export function plain({ path, origin }: Place): Place {
  return { path, origin };
}
