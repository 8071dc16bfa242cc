import type { FileFacts } from "../src/fs/asset.js";
import type { Content } from "../src/fs/content.js";

/** A registered file with its public name. */
export interface NamedFile {
  /** Its path in the registered file system. */
  readonly path: string;
  /** Not percent-encoded. */
  readonly name: string;
  /** The bytes that are served under that name. */
  readonly content: Content;
  readonly facts: FileFacts;
}

/** Files that a union hides, but that a visible stylesheet or script of their own pack names, or may ask for by folder URL. */
export function stillReferredTo(visible: readonly NamedFile[]): NamedFile[] {
  const hidden = new Map<string, NamedFile>();
  for (const { path, facts: top } of visible) {
    for (const facts of top.hidden ?? []) {
      const { form } = facts;
      if (form)
        hidden.set(`${form.packHash}/${form.record.path}`, { path, name: form.name, content: form.content, facts });
    }
  }
  if (hidden.size === 0) return [];
  const inFolders = new Set(visible.flatMap(({ facts: { form } }) => (form?.record.folder ? form.packHash : [])));
  const reached = new Set([
    ...visible,
    ...[...hidden.values()].filter(({ facts }) => inFolders.has(facts.form?.packHash ?? "")),
  ]);
  for (const { facts } of reached) {
    const { form } = facts;
    // A page's slots are filled with the files on top.
    for (const target of (form?.record.slots ? [] : form?.record.references) ?? []) {
      const file = hidden.get(`${form?.packHash}/${target}`);
      if (file) reached.add(file);
    }
  }
  return [...reached].slice(visible.length);
}
