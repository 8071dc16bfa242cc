import { hash } from "node:crypto";
import type { PublicForm } from "../../src/pack/public-form.js";
import type { Store } from "../../src/store.js";
import { decodeDelta } from "../link/deltas.js";
import type { Verdict } from "./verdict.js";

/** Checks that each delta is there, and that those from `earlier` packs give the file's bytes. Returns how many did. */
export async function verifyDeltas(store: Store, earlier: readonly Store[], verdict: Verdict): Promise<number> {
  const formsOf = (pack: Store): PublicForm[] => pack.list().flatMap((path) => pack.find(path)?.form ?? []);
  const texts = earlier.flatMap(formsOf).filter(({ name }) => /\.(?:[cm]?js|css)$/i.test(name));
  const dictionaries = new Map(texts.map(({ content }) => [hash("sha256", content.bytes()), content]));
  let checked = 0;
  for (const { record, deltas, content } of formsOf(store)) {
    for (const [name, delta] of deltas ?? []) {
      const dictionary = dictionaries.get(name);
      if (!delta) verdict.fault(record.path, "one of its deltas is missing.");
      if (!delta || !dictionary) continue;
      if ((await decodeDelta(delta.bytes(), dictionary.bytes()))?.equals(content.bytes())) checked++;
      else verdict.fault(record.path, "a delta does not give its bytes.");
    }
  }
  return checked;
}
