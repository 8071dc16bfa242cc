import { baseNameOf } from "../../../src/paths.js";
import { addTo } from "../../base/lists.js";
import type { Vertex } from "../../references/graph.js";
import { modulesWith } from "../../references/graph.js";
import { couldName } from "../../references/mentions.js";
import type { PageRule } from "../rule.js";
import { keepScriptPaths } from "../rule.js";
/** A module that code adds to a page by its path would bring second copies of the modules that it shares with the page. */
export const modulesAddedByPath: PageRule = ({ files, cite }) => {
  const modules = new Map<string, Vertex[]>();
  for (const module of files) if (module.isModule) addTo(modules, baseNameOf(module.file.path), module);

  return (view) => {
    const running = new Set(view.scripts);
    for (const { file, scanned } of [view.page, ...view.scripts]) {
      for (const name of scanned?.scan.mentions ?? []) {
        const named = (modules.get(baseNameOf(name)) ?? []).filter((module) => couldName(name, module.file.path));
        if (named.flatMap(modulesWith).some((module) => running.has(module)))
          return keepScriptPaths(view, cite(file, name, `code may load ${name} by path`));
      }
    }
    return [];
  };
};
