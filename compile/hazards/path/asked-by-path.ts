import { globMatcher } from "../../../src/text/glob.js";
import type { Evidence } from "../../base/finding.js";
import { addTo } from "../../base/lists.js";
import type { Vertex } from "../../references/graph.js";
import { keepPaths, keepScriptPaths, type PackGraph, type PageRule } from "../rule.js";

/**
 * The files that `--by-path` and `--verbatim` name, and the sheets and scripts that lead to them:
 * only from its own path can a file refer to another's, wherever the site is mounted.
 */
export function filesAskedByPath({ files, byPath, isVerbatim }: PackGraph): Map<Vertex, Evidence> {
  const verbatim = { file: "--verbatim", line: 1, phrase: "it matches, or refers to a file that does" };
  const asked = new Map<Vertex, Evidence>(files.filter(({ file }) => isVerbatim(file)).map((each) => [each, verbatim]));
  for (const glob of byPath) {
    const matches = globMatcher(glob.replace(/\/$/, "/**"));
    const evidence = { file: "--by-path", line: 1, phrase: `it matches ${glob}, or refers to a file that does` };
    for (const vertex of files) if (matches(vertex.file.path)) asked.set(vertex, evidence);
  }
  const referrers = new Map<Vertex, Vertex[]>();
  for (const vertex of asked.size > 0 ? files : []) {
    for (const { target } of vertex.staysAtPath ? [] : vertex.edges) addTo(referrers, target, vertex);
  }
  for (const [vertex, evidence] of asked)
    for (const referrer of referrers.get(vertex) ?? []) asked.set(referrer, evidence);
  return asked;
}

/** The user has said that these are to be referred to by path. */
export const askedByPath: PageRule = (graph) => {
  const asked = filesAskedByPath(graph);
  return (view) =>
    view.uses.flatMap((use) => {
      const evidence = use.target && asked.get(use.target);
      if (!evidence) return [];
      return use.target?.isModule ? keepScriptPaths(view, evidence) : keepPaths([use], evidence);
    });
};
