import { folderPrefix } from "../../src/paths.js";
import { reachable } from "../base/graph.js";
import { urlFromBase } from "../references/base-url.js";
import { languageOf } from "../references/scanner.js";
import { type Edge, loadsModule, type Node } from "./node.js";
import { pathAsked } from "./resolve-reference.js";

/** Marks the files that cannot live under a bare hash, because something in them needs their neighbours. */
export function chooseFolderUrls(nodes: readonly Node[]): void {
  const movable = nodes.filter(({ staysAtPath }) => !staysAtPath);
  const usesVariable = variableTest(nodes);
  const imported = ({ edges }: Node): Node[] => edges.filter(loadsModule).map(({ target }) => target);
  // Leaflet finds its images through link[href$="leaflet.css"].
  const tests = nodes.flatMap(({ scanned }) => scanned?.scan.nameTests ?? []);
  const isLookedFor = ({ file: { path } }: Node): boolean =>
    tests.some(({ operator, value }) =>
      operator === "$" ? `/${path}`.endsWith(value) : operator === "*" && `/${path}`.includes(value),
    );
  const chosen = movable.filter((node) => needsNeighbours(node) || usesVariable(node) || isLookedFor(node));
  const looksForItsTag = (node: Node): boolean => node.scanned?.scan.looksForItsTag === true;
  if (nodes.some(looksForItsTag))
    chosen.push(...movable.filter((node) => [...reachable([node], imported)].some(looksForItsTag)));
  // In a worker, fetch("data.json") is relative to the worker's own address.
  const workers = nodes.flatMap(({ edges }) =>
    edges.filter(({ reference }) => reference.kind === "own-url").map(({ target }) => target),
  );
  chosen.push(
    ...workers.filter((worker) => [...reachable([worker], imported)].some(({ scanned }) => scanned?.scan.fetches)),
  );

  // A browser runs a module once for each URL, so all who can reach one have to use the same.
  const isAnyReachable = movable.some(({ scanned }) => scanned?.scan.importsUnknown);
  const folders = nodes.flatMap(mappedFolders);
  const isScript = ({ file }: Node): boolean => languageOf(file.path) === "script";
  const byName = movable.filter(
    (node) =>
      (isAnyReachable && node.isModule) ||
      (isScript(node) && folders.some((folder) => node.file.path.startsWith(folder))),
  );
  for (const node of reachable([...chosen, ...byName], imported)) node.inFolder = !node.staysAtPath;
}

function needsNeighbours({ scanned, edges }: Node): boolean {
  if (!scanned) return false;
  const { locatesItself, variables, references } = scanned.scan;
  const isUneditable = scanned.encoding === undefined && references.length > 0;
  const leadsToPage = ({ reference, target }: Edge): boolean => target.staysAtPath || reference.kind === "navigation";
  return (
    locatesItself === true ||
    variables !== undefined ||
    isUneditable ||
    edges.some((edge) => leadsToPage(edge) && !edge.reference.path.startsWith("/"))
  );
}

/** A relative `url()` in a custom property is resolved against the sheet that uses the property. */
function variableTest(nodes: readonly Node[]): (node: Node) => boolean {
  const names = new Set(nodes.flatMap(({ scanned }) => scanned?.scan.variables ?? []));
  if (names.size === 0) return () => false;
  const styled = nodes.filter(({ file }) => languageOf(file.path) !== "script");
  const usedIn = (css: string): string[] =>
    Array.from(css.matchAll(/var\(\s*(--[^\s,)]+)/gi), (match) => match[1] as string);
  const passedOn = styled.flatMap(({ scanned }) =>
    Array.from(scanned?.text.matchAll(/(--[\w-]+)\s*:([^;{}]*)/g) ?? [], ([, name, value]) => ({
      name: name as string,
      uses: usedIn(value as string),
    })),
  );
  const all = reachable(names, (name) => passedOn.filter(({ uses }) => uses.includes(name)).map((alias) => alias.name));
  return ({ file, scanned }) =>
    languageOf(file.path) === "css" && usedIn(scanned?.text ?? "").some((name) => all.has(name));
}

/** What the paths begin with that a page's import map reaches through a prefix. */
function mappedFolders({ file, scanned }: Node): string[] {
  return (scanned?.scan.references ?? []).flatMap(({ kind, path }) => {
    const url = kind === "module-folder" ? urlFromBase(path, scanned?.scan.base) : undefined;
    return url === undefined ? [] : folderPrefix(pathAsked(file.path, url));
  });
}
