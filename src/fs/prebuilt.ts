import type { LookupFS } from "./file-system.js";

const known = new WeakMap<LookupFS, { revision: number; base: string | undefined }>();

/** The URL path that a prebuilt site was built for; undefined for any other files. */
export function prebuiltBaseOf(files: LookupFS): string | undefined {
  const seen = known.get(files);
  if (seen?.revision === files.revision) return seen.base;
  // Files that may change are not listed for this, since that could be a whole disk.
  const sample = files.find("index.html") ?? (files.fixed ? files.find(files.list()[0] ?? "") : undefined);
  const base = sample?.form?.base;
  known.set(files, { revision: files.revision, base });
  return base;
}
