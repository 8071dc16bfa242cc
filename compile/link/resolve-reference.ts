import { folderOf, joinPath } from "../../src/paths.js";
import type { BuildFile, Place } from "../base/file.js";
import { isSass } from "../base/file-kinds.js";
import { mayBeFromRoot, pathAsked, urlFromBase } from "../references/base-url.js";
import { type Reference, wantsSource } from "../references/reference.js";
import type { LinkNeeds } from "./needs.js";
import type { PackFiles } from "./pack-files.js";

/** Where a reference leads. */
export type Resolution =
  | { readonly type: "packed"; readonly file: BuildFile; readonly isRightAsWritten: boolean }
  | { readonly type: "on disk" | "source"; readonly place: Place }
  | { readonly type: "nothing"; readonly wanted: string; readonly refusal?: string }
  | { readonly type: "elsewhere" };

/** Resolves a reference in a file that is, or is about to be, in the pack. */
export function resolveReference(
  from: BuildFile,
  reference: Reference,
  base: string | undefined,
  packFiles: PackFiles,
  { sources, disk }: LinkNeeds,
): Resolution {
  const url = urlFromBase(reference.path, base);
  if (url === undefined || mayBeFromRoot(from.path, reference, (path) => packFiles.get(path) !== undefined))
    return { type: "elsewhere" };
  const wanted = pathAsked(from.path, url);
  const direct = url.endsWith("/") ? undefined : packFiles.get(wanted);
  const climbsOut = url.includes("..") && joinPath(folderOf(from.path), url).startsWith("../");
  const isFromSass = isSass(from.source?.path ?? "");
  if (direct && !isFromSass && !climbsOut)
    return { type: "packed", file: direct, isRightAsWritten: direct.path === wanted };

  const place = url.endsWith("/") ? undefined : sources.locate(from, url, disk, isFromSass);
  const refusal = place && sources.refusal(place, from.madeFrom ?? [from.origin]);
  if (place && refusal !== undefined) return { type: "nothing", wanted, refusal };
  // A link to "demo.ts" is for reading it, not running it.
  if (place?.path === wanted && !direct && wantsSource(reference)) return { type: "source", place };
  const file = place ? packFiles.madeFrom(place.path) : direct;
  if (place && file && (file.source ?? file).origin !== place.origin && sources.isAdopted(place.path)) {
    // Two copies of a package want one path, which is a conflict unless they are equal.
    sources.adopt(place, disk);
  }
  // A reference that climbs out of the root works only while the pack is served at the root.
  if (file) return { type: "packed", file, isRightAsWritten: file.path === wanted && !climbsOut };
  return place ? { type: "on disk", place } : { type: "nothing", wanted };
}
