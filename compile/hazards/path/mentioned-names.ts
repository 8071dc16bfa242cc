import { baseNameOf, withExtension } from "../../../src/paths.js";
import { remembered } from "../../base/lists.js";
import type { Vertex } from "../../references/graph.js";
import type { PageRule } from "../rule.js";
import { keepPaths, keepScriptPaths } from "../rule.js";
/** Code that knows a file's name, or looks for a part of it in URLs, may find, compare or edit the page's URL of that file. */
export const mentionedNames: PageRule = ({ cite }) => {
  const sets = new Map<Vertex, Set<string>>();
  const namesIn = (script: Vertex): Set<string> =>
    remembered(sets, script, () => new Set(script.scanned?.scan.fileNames));

  return function* (view) {
    for (const script of [view.page, ...view.scripts]) {
      const [names, words] = [namesIn(script), script.scanned?.scan.soughtWords ?? []];
      for (const use of names.size + words.length > 0 ? view.uses : []) {
        const name = baseNameOf(use.path);
        const word = names.has(name)
          ? name
          : words.find((each) => withExtension(use.reference.path, "").includes(each) || name.startsWith(each));
        if (word === undefined) continue;
        const evidence = cite(
          script.file,
          word,
          word === name ? "code mentions its name" : `code looks for "${word}" in URLs`,
        );
        yield* use.target?.isModule ? keepScriptPaths(view, evidence) : keepPaths([use], evidence);
      }
    }
  };
};
