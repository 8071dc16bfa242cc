import type { Node } from "oxc-parser";
import type { ImportFact, Note } from "../base/facts.js";
import {
  callOf,
  enclosing,
  isFunction,
  isType,
  type NodeOf,
  nameOf,
  ownerOf,
  parentOf,
  type Tree,
  textOf,
} from "./tree.js";

/** An import, at its offset in the text. */
export type PlacedImport = Omit<ImportFact, "line"> & { start: number };

const PROVIDED = ["module", "exports", "require", "define", "global", "process"];

/** What a script imports and requires by names that are written out. TypeScript drops the imports that no code uses. */
export function importsIn(tree: Tree, isTypeScript: boolean): PlacedImport[] {
  const imports: PlacedImport[] = [];
  const add = (source: Node | null | undefined, how: ImportFact["how"], takes: ImportFact["takes"]): void => {
    const specifier = textOf(source);
    if (source && specifier !== undefined) imports.push({ specifier, how, takes, start: source.start });
  };
  for (const node of tree.program.body) {
    if (node.type === "ImportDeclaration") add(node.source, "static", takenBy(node, tree, isTypeScript));
    else if ("source" in node) add(node.source, "static", isType(node) ? "types" : "names");
  }
  for (const node of tree.all("ImportExpression")) add(node.source, "dynamic", node.options ? "data" : "namespace");
  for (const node of tree.all("TSExternalModuleReference")) add(node.expression, "require", "names");
  for (const call of tree.globals("require").flatMap((node) => callOf(node) ?? []))
    if (call.arguments.length === 1) add(call.arguments[0], "require", isLastResort(call) ? "guarded" : "names");
  return imports;
}

function takenBy(
  { specifiers, importKind, attributes }: NodeOf<"ImportDeclaration">,
  tree: Tree,
  isTypeScript: boolean,
): ImportFact["takes"] {
  if (attributes.length > 0 && importKind !== "type") return "data";
  if (specifiers.length === 0 && importKind !== "type") return "nothing";
  if (isTypeScript && specifiers.every(({ local }) => tree.mentionsOf(local).length === 0)) return "types";
  return specifiers[0]?.type === "ImportNamespaceSpecifier" ? "namespace" : "names";
}

function isLastResort(call: Node): boolean {
  const around = enclosing(
    call,
    (node) => isFunction(node) || /^(?:Logical|Conditional)Expression$|^TryStatement$/.test(node.type),
  );
  return around !== undefined && !isFunction(around);
}

/** Notes which of the names that Node and module loaders provide a script counts on. */
export function readEnvironment(tree: Tree, note: Note): void {
  for (const name of PROVIDED) {
    for (const node of tree.globals(name)) {
      const parent = parentOf(node);
      note(parent?.type === "UnaryExpression" && parent.operator === "typeof" ? "tests" : "uses", node, name);
    }
  }
  for (const node of tree.all("TSExportAssignment")) note("uses", node, "module");
  const declared = tree.program.body.flatMap((node): (Node | null)[] => {
    if (node.type === "VariableDeclaration") return node.declarations.map(({ id }) => id);
    return node.type === "FunctionDeclaration" ? [node.id] : [];
  });
  const assigned = tree
    .writes("require")
    .filter(({ owner }) => nameOf(owner) === "window")
    .map(({ target }) => target);
  for (const node of [...declared, ...assigned]) if (node && nameOf(node) === "require") note("defines-require", node);

  for (const env of tree.reads("env")) {
    const [owner, member] = [ownerOf(env), parentOf(env)];
    const isProcess = owner?.type === "Identifier" && owner.name === "process" && !tree.bindingOf(owner);
    if (isProcess && member?.type === "MemberExpression" && !member.computed) note("variable", env, nameOf(member));
  }
  const hasOwnThis = (node: Node): boolean => /^(?:Function\w+|ClassBody)$/.test(node.type);
  const topLevelThis = tree.all("ThisExpression").find((node) => !enclosing(node, hasOwnThis));
  if (topLevelThis) note("top-level-this", topLevelThis);
  const [jsx] = [...tree.all("JSXElement"), ...tree.all("JSXFragment")];
  if (jsx) note("jsx", jsx);
}

/** Whether a statement leaves nothing behind once the types are gone. */
export function isOnlyType(node: Node): boolean {
  if (node.type === "ImportDeclaration") return node.specifiers.length > 0 || node.importKind === "type";
  if (node.type === "ExportDefaultDeclaration") return isType(node.declaration);
  if (node.type !== "ExportNamedDeclaration") return isType(node) || node.type === "EmptyStatement";
  return isType(node) || (node.declaration ? isType(node.declaration) : node.specifiers.every(isType));
}

/** Whether a statement imports, or exports what is declared elsewhere. */
export function isOnlyLinkage(node: Node): boolean {
  if (node.type === "ExportNamedDeclaration") return !node.declaration;
  return node.type === "ImportDeclaration" || node.type === "ExportAllDeclaration";
}
