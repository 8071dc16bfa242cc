import { bufferContent, type Content, integrityOf } from "../src/fs/content.js";
import { fillSlots } from "../src/pack/slots.js";
import { folderPrefix } from "../src/paths.js";
import type { NamedFile } from "./named-file.js";
import type { Prefix } from "./prefix.js";
import type { Registration } from "./registration.js";

/** A page or web manifest with public URLs in place of its references. */
export function fillPage(registration: Registration, path: string, prefix: Prefix): Content {
  const page = registration.get(path);
  const { form } = page.facts;
  if (!form?.record.slots) return page.facts.content;
  const find = (target: string): NamedFile | undefined => registration.find(registration.pathFrom(page, target));
  const bytes = fillSlots(page.content.bytes(), form.record.slots, prefix, {
    name: (target) => find(target)?.name,
    key: (target) => find(target)?.facts.form?.record.key,
    folder: (target) => `${form.packHash}/${folderPrefix(target)}`,
    integrity: (target) => {
      const file = find(target);
      return file && integrityOf(file.content);
    },
  });
  // The pack's own copy comes with gzip and brotli.
  return form.filled?.size === bytes.length && form.filled.bytes().equals(bytes) ? form.filled : bufferContent(bytes);
}
