import { isRemote, referenceIn, TEMPLATE_SYNTAX, whole } from "./reference.js";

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
