import { type Fact, factOf, factsOf } from "../base/facts.js";
import type { BuildFile } from "../base/file.js";
import { reachable } from "../base/graph.js";
import { addTo } from "../base/lists.js";
import { isRemote, type Reference } from "./reference.js";
import type { ScannedText } from "./scanner.js";

/** A file of the pack, with what it refers to. */
export interface Vertex {
  readonly file: BuildFile;
  readonly scanned: ScannedText | undefined;
  /** What its code does. For a bundle, that is what its sources do. */
  readonly facts: readonly Fact[];
  readonly edges: readonly { readonly reference: Reference; readonly target: Vertex }[];
  /** A page or a web manifest, which is served at its own path. */
  readonly staysAtPath: boolean;
  readonly isModule: boolean;
}

type Linked<T> = { readonly edges: readonly { readonly reference: Reference; readonly target: T }[] };

/** Whether a reference loads an ES module. */
export function loadsModule({ reference: { kind } }: { reference: Reference }): boolean {
  return kind === "import" || kind === "dynamic-import" || kind === "module";
}

/** The modules that a script imports, now or later. */
export function importsOf<T extends Linked<T>>({ edges }: T): T[] {
  return edges.filter(loadsModule).map(({ target }) => target);
}

/** A script, and the modules that it may run along with itself. */
export function modulesWith<T extends Linked<T>>(script: T): T[] {
  return [...reachable([script], importsOf)];
}

/** The files that lead to any of `targets` through imports, those included. */
export function importersOf(targets: readonly Vertex[], all: readonly Vertex[]): Set<Vertex> {
  const importers = new Map<Vertex, Vertex[]>();
  for (const file of targets.length > 0 ? all : [])
    for (const target of importsOf(file)) addTo(importers, target, file);
  return reachable(targets, (file) => importers.get(file) ?? []);
}

/** Where code imports modules of the pack by names that it computes. */
export function computedImportsOf(holder: Pick<Vertex, "facts">): Fact[] {
  return factsOf(holder, "computed-import").filter(({ value }) => !isRemote(value));
}

/** Where a script builds URLs from its own address. A module has no `currentScript`. */
export function selfLocationOf(script: Pick<Vertex, "facts" | "isModule">): Fact | undefined {
  const [fact] = [...factsOf(script, "own-address", "searches-script-tags"), ...computedImportsOf(script)];
  return fact ?? (script.isModule ? undefined : factOf(script, "current-script"));
}

/** Whether a script may start a worker from beside itself, which has to come from the page's origin. */
export function startsWorker(script: Vertex): boolean {
  return factOf(script, "worker") !== undefined && (selfLocationOf(script) ?? factOf(script, "own-url")) !== undefined;
}
