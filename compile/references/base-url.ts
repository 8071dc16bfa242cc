import { folderOf, joinPath } from "../../src/paths.js";
import { isRemote, type Reference, referenceIn, TEMPLATE_SYNTAX, whole } from "./reference.js";

/** A page's URL as it would be written without its `<base href>`. Undefined where the base leads elsewhere. */
export function urlFromBase(path: string, base: string | undefined): string | undefined {
  if (base === undefined) return path;
  if (isRemote(base)) return undefined;
  if (path.startsWith("/")) return path;
  return TEMPLATE_SYNTAX.test(base) ? undefined : folderOfBase(base) + path;
}

/** The folder that a `<base href>` names, with its final slash, or "". */
export function folderOfBase(base: string): string {
  const path = referenceIn(whole(base), "navigation")?.path ?? "";
  return /(?:^|\/)\.\.?$/.test(path) ? `${path}/` : path.slice(0, path.lastIndexOf("/") + 1);
}

/** The pack path that a browser would ask for. */
export function pathAsked(from: string, url: string): string {
  return joinPath(url.startsWith("/") ? "" : folderOf(from), url).replace(/^(?:\.\.(?:\/|$))+/, "");
}

/** Whether a URL in a fragment names a file as a page at the root would read it, and another or none from its own folder. */
export function mayBeFromRoot(
  from: string,
  { inFragment, path }: Reference,
  exists: (path: string) => boolean,
): boolean {
  if (!inFragment || /(?:^|\/)index\.html?$/i.test(from) || path.startsWith("../")) return false;
  return pathAsked("", path) !== pathAsked(from, path) && exists(pathAsked("", path));
}
