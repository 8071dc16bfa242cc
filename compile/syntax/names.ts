import type { Node } from "oxc-parser";
import type { Note } from "../base/facts.js";
import { type Flow, partsOf } from "./flow.js";
import { enclosing, isFunction, nameOf, ownerOf, parentOf, type Tree } from "./tree.js";

/** What a variable that is handed a class is usually called. */
const HOLDS_CLASS = /^(?:[Cc]tor|[Cc]ls|[Kk]lass|[Cc]lazz|Class|Constructor|Component|[A-Z])$/;

/** Notes where a script reads the names or the source of functions and classes, which minifying changes. */
export function readNames(tree: Tree, flow: Flow, note: Note): void {
  for (const call of tree.calls("eval"))
    if (call.callee.type === "Identifier" && !tree.bindingOf(call.callee)) note("eval", call);

  for (const read of tree.reads("name")) {
    const owner = ownerOf(read);
    const values = flow.valuesOf(owner);
    if (values.some((value) => nameOf(value) === "constructor" || value.type === "MetaProperty"))
      note("reads-class-names", read);
    else if (holdsClass(owner, tree) || values.some((value) => isCallable(value, tree))) note("reads-own-names", read);
  }

  const isOwnFunction = (node: Node | undefined): boolean => flow.valuesOf(node).some((value) => isFunction(value));
  for (const read of tree.reads("toString")) {
    const owner = ownerOf(read);
    const isText =
      owner?.type === "Identifier" ? (tree.bindingOf(owner) ?? []).some(declaresCallable) : isFunction(owner);
    if (isText) note("reads-own-source", read, "it reads the source of its own function");
  }
  if (tree.calls("Worker", "SharedWorker", "addModule").length > 0) {
    for (const blob of tree.calls("Blob")) {
      const [list] = blob.arguments;
      const pieces = (list?.type === "ArrayExpression" ? list.elements : [list]).flatMap((item) =>
        item ? [item, ...partsOf(item)] : [],
      );
      const isWrittenOut = (piece: Node | string): boolean =>
        typeof piece === "string" ||
        (!isOwnFunction(piece) && !flow.patternsOf(piece).some((text) => text.includes("*")));
      if (!pieces.every(isWrittenOut))
        note("reads-own-source", blob, "it may make a worker of the source of its functions");
    }
  }
  for (const node of parsedByLibraries(tree))
    note("reads-own-source", node, "a library reads the source of its functions");
}

/** AngularJS reads the names of parameters, and RequireJS looks for calls of `require` in a factory's source. */
function parsedByLibraries(tree: Tree): Node[] {
  const functions = [
    ...tree.all("FunctionExpression"),
    ...tree.all("ArrowFunctionExpression"),
    ...tree.all("FunctionDeclaration"),
  ];
  const isFactory = (node: Node): boolean =>
    isFunction(node) && /^require(?:,exports(?:,module)?)?$/.test(node.params.map((each) => nameOf(each)).join());
  return [
    ...tree.calls("module").filter((call) => nameOf(ownerOf(call)) === "angular"),
    ...functions.filter(isFactory),
  ];
}

/** Whether a value is a function or a class. Of an import, that is known only by how it is written. */
function isCallable(value: Node, tree: Tree): boolean {
  if (isFunction(value) || value.type === "ClassDeclaration" || value.type === "ClassExpression") return true;
  if (value.type === "ThisExpression") {
    const member = enclosing(value, (above) =>
      /^(?:MethodDefinition|PropertyDefinition|StaticBlock)$/.test(above.type),
    );
    return member !== undefined && (!("static" in member) || member.static);
  }
  const [declared] = value.type === "Identifier" ? (tree.bindingOf(value) ?? []) : [];
  if (!declared || !/^Import(?:Default)?Specifier$/.test(parentOf(declared)?.type ?? "")) return false;
  return (
    /^[A-Z](?![A-Z\d_]*$)/.test(nameOf(value) as string) ||
    tree.calls(nameOf(value) as string).some(({ callee }) => callee.type === "Identifier")
  );
}

/** Whether a variable is named like one that holds a class, or is used as one. */
function holdsClass(node: Node | undefined, tree: Tree): boolean {
  return node?.type === "Identifier" && (HOLDS_CLASS.test(node.name) || tree.mentionsOf(node).some(isUsedAsClass));
}

/** Whether a variable is constructed, extended or made a custom element there. */
function isUsedAsClass(mention: Node): boolean {
  const parent = parentOf(mention);
  if (parent?.type === "NewExpression") return parent.callee === mention;
  if (parent?.type !== "CallExpression")
    return parent !== undefined && "superClass" in parent && parent.superClass === mention;
  return nameOf(ownerOf(parent)) === "customElements" && parent.arguments[1] === mention;
}

function declaresCallable(id: Node): boolean {
  const parent = parentOf(id) as Node;
  const value =
    parent.type === "VariableDeclarator" ? parent.init : "id" in parent && parent.id === id ? parent : undefined;
  return value !== null && value !== undefined && (isFunction(value) || value.type.startsWith("Class"));
}
