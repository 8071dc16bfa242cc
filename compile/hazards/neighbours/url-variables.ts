import { factsOf } from "../../base/facts.js";
import { reachable } from "../../base/graph.js";
import { addTo } from "../../base/lists.js";
import { languageOf } from "../../references/scanner.js";
import { type GraphRule, keepsNeighbours } from "../rule.js";

/** A relative `url()` in a custom property is resolved against the sheet that uses the property. */
export const urlVariables: GraphRule = function* ({ files, cite }) {
  const set = files.flatMap((setter) => factsOf(setter, "url-variable").map((fact) => ({ setter, fact })));
  if (set.length === 0) return;
  for (const { setter, fact } of set)
    yield keepsNeighbours(setter, cite(setter.file, fact, `it gives ${fact.value} a relative URL`));

  const aliases = new Map<string, string[]>();
  for (const { file, scanned } of files) {
    if (!scanned || languageOf(file.path) === "script") continue;
    for (const [, name = "", value = ""] of scanned.text.matchAll(/(--[\w-]+)\s*:([^;{}]*)/g))
      for (const used of variablesUsedIn(value)) addTo(aliases, used, name);
  }
  const withUrls = reachable(
    set.map(({ fact }) => fact.value),
    (name) => aliases.get(name) ?? [],
  );
  for (const sheet of files.filter(({ file }) => languageOf(file.path) === "css")) {
    const name = variablesUsedIn(sheet.scanned?.text ?? "").find((each) => withUrls.has(each));
    if (name) yield keepsNeighbours(sheet, cite(sheet.file, name, `it uses ${name}, which holds a relative URL`));
  }
};

function variablesUsedIn(css: string): string[] {
  return Array.from(css.matchAll(/var\(\s*(--[^\s,)]+)/gi), (match) => match[1] as string);
}
