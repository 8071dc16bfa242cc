import type { Node } from "oxc-parser";
import { addTo } from "../base/lists.js";
import {
  type Call,
  callOf,
  enclosing,
  isFunction,
  type NodeOf,
  nameOf,
  ownerOf,
  parentOf,
  type Tree,
  textOf,
} from "./tree.js";

/** An expression, and how many lists or objects deep in it the value lies. */
type Step = readonly [node: Node, depth: number];

/** In a minified library nearly everything leads to everything, and nothing is learnt by going on. */
const MOST_STEPS = 150;
const MOST_NAMESAKES = 6;
const MOST_PATTERNS = 64;

const GIVES_ITS_ARGUMENT = /^(?:String|(?:en|de)codeURI(?:Component)?|from|freeze|values|Set|Request)$/;
const GIVES_ITS_OWNER = /^(?:filter|sort|toSorted|reverse|flat|trim|toString|toLowerCase)$/;
const GIVES_AN_ITEM = /^(?:at|find|findLast|pop|shift|item)$/;
const CALLS_WITH_ITEMS = /^(?:forEach|map|flatMap|filter|find|findLast|some|every)$/;

/** Follows values back to where they come from, through variables, lists, objects and the script's own functions. */
export class Flow {
  readonly #tree: Tree;
  #returns: Map<Node | undefined, Node[]> | undefined;

  constructor(tree: Tree) {
    this.#tree = tree;
  }

  /**
   * The expressions whose value an expression may have. An identifier among them is global, imported or handed in.
   * Members are told apart only by their names, so they are followed only with `throughMembers`.
   * With `orLists`, an expression counts too if the value is one of its items.
   */
  valuesOf(start: Node | null | undefined, throughMembers = false, orLists = false): Node[] {
    const values: Node[] = [];
    const seen = new Set<Node>();
    const steps: Step[] = start ? [[start, 0]] : [];
    for (const [node, depth] of steps) {
      if (seen.has(node) || seen.size >= MOST_STEPS) continue;
      seen.add(node);
      const earlier = this.#stepsBack(node, depth, throughMembers);
      const isValue = earlier.length === 0 || (node.type === "MemberExpression" && nameOf(node) !== undefined);
      if (isValue) values.push(depth === 0 || orLists ? node : UNKNOWN);
      for (const step of earlier.slice(0, MOST_STEPS)) steps.push(step);
    }
    return values.length > 0 && seen.size < MOST_STEPS ? values : [...values, UNKNOWN];
  }

  /** The strings that an expression may be, with `*` for each part that is computed. */
  patternsOf(node: Node | null | undefined, levels = 4): string[] {
    if (levels === 0) return ["*"];
    const patterns = this.valuesOf(node, true).flatMap((value) => {
      const text = textOf(value);
      if (text !== undefined) return text;
      const owner = ownerOf(value);
      if (value.type === "MemberExpression" && nameOf(value) === "href" && owner?.type === "NewExpression")
        return this.patternsOf(owner, levels);
      const parts =
        value.type === "NewExpression" && nameOf(value.callee) === "URL" ? value.arguments.slice(0, 1) : partsOf(value);
      return parts.length === 0 ? "*" : this.#joined(parts, levels - 1);
    });
    const distinct = [...new Set(patterns.map((pattern) => pattern.replace(/\*{2,}/g, "*")))];
    return distinct.length > MOST_PATTERNS ? widened(distinct) : distinct;
  }

  #joined(parts: readonly (Node | string)[], levels: number): string[] {
    let patterns = [""];
    for (const part of parts) {
      const found = typeof part === "string" ? [part] : this.patternsOf(part, levels);
      const endings = found.length * patterns.length > MOST_PATTERNS ? widened(found, patterns.length) : found;
      patterns = patterns.flatMap((start) => endings.map((ending) => start + ending));
    }
    return patterns;
  }

  #stepsBack(node: Node, depth: number, throughMembers: boolean): Step[] {
    const at = (level: number, ...nodes: (Node | null | undefined)[]): Step[] =>
      nodes.flatMap((each): Step[] => (each ? [[each, level]] : []));
    switch (node.type) {
      case "Identifier":
        return this.#givenTo(node, depth);
      case "ObjectPattern":
        return this.#boundTo(node, depth);
      case "ConditionalExpression":
        return at(depth, node.consequent, node.alternate);
      case "LogicalExpression":
        return at(depth, node.left, node.right);
      case "SequenceExpression":
        return at(depth, node.expressions.at(-1));
      case "AssignmentExpression":
        return at(depth, node.right);
      case "AwaitExpression":
      case "SpreadElement":
        return at(node.type === "SpreadElement" ? depth + 1 : depth, node.argument);
      case "ChainExpression":
      case "TSAsExpression":
      case "TSNonNullExpression":
      case "TSSatisfiesExpression":
        return at(depth, node.expression);
      case "ArrayExpression":
        return depth > 0 ? at(depth - 1, ...node.elements.slice(0, MOST_STEPS)) : [];
      case "ObjectExpression": {
        const values = node.properties
          .slice(0, MOST_STEPS)
          .map((each) => (each.type === "Property" ? each.value : each));
        return depth > 0 ? at(depth - 1, ...values) : [];
      }
      case "MemberExpression": {
        const name = nameOf(node);
        if (name === undefined) return at(depth + 1, node.object);
        const writes = throughMembers ? this.#tree.writes(name).filter(({ owner }) => owner) : [];
        return writes.length > MOST_NAMESAKES ? [] : at(depth, ...writes.map(({ value }) => value));
      }
      case "CallExpression":
      case "NewExpression":
        return this.#resultOf(node, depth);
      default:
        return [];
    }
  }

  #resultOf(call: Call, depth: number): Step[] {
    const [name = "", owner, [first]] = [nameOf(call.callee), ownerOf(call), call.arguments];
    if (first && name === "entries" && depth >= 2) return [[first, depth - 1]];
    if (name === "of" && nameOf(owner) === "Array" && depth > 0) return call.arguments.map((item) => [item, depth - 1]);
    if (first && GIVES_ITS_ARGUMENT.test(name)) return [[first, depth]];
    if (owner && GIVES_ITS_OWNER.test(name)) return [[owner, depth]];
    if (owner && GIVES_AN_ITEM.test(name)) return [[owner, depth + 1]];
    if (name === "map" && isFunction(first) && depth > 0)
      return this.#returnedBy(first).map((node) => [node, depth - 1]);
    const declared = call.callee.type === "Identifier" ? (this.#tree.bindingOf(call.callee) ?? []) : [];
    const functions = declared.map(parentOf).map((node) => (node?.type === "VariableDeclarator" ? node.init : node));
    return functions
      .flatMap((node) => (node && isFunction(node) ? this.#returnedBy(node) : []))
      .map((node) => [node, depth]);
  }

  #returnedBy(node: NodeOf<"ArrowFunctionExpression">): Node[] {
    if (node.expression) return [node.body];
    if (!this.#returns) {
      this.#returns = new Map();
      for (const statement of this.#tree.all("ReturnStatement"))
        if (statement.argument) addTo(this.#returns, enclosing(statement, isFunction), statement.argument);
    }
    return this.#returns.get(node) ?? [];
  }

  /** What a variable is given: where it is declared, and later. */
  #givenTo(identifier: NodeOf<"Identifier">, depth: number): Step[] {
    const binding = this.#tree.bindingOf(identifier);
    const assigned = this.#tree.assignments(identifier).map((value): Step => [value, depth]);
    return [...(binding ?? []).flatMap((name) => this.#boundTo(name, depth)), ...assigned];
  }

  /** What a name or a pattern in a declaration stands for. */
  #boundTo(node: Node, depth: number): Step[] {
    const parent = parentOf(node) as Node;
    if (parent.type === "ArrayPattern") return this.#boundTo(parent, depth + 1);
    if (parent.type === "AssignmentPattern") return [[parent.right, depth], ...this.#boundTo(parent, depth)];
    if (parent.type === "AssignmentExpression") return [[parent.right, depth]];
    if (parent.type === "Property" || ("id" in parent && parent.id === node && parent.type !== "VariableDeclarator"))
      return [[parent, depth]];
    if (isFunction(parent)) return this.#handedTo(parent, (parent.params as Node[]).indexOf(node), depth);
    if (parent.type !== "VariableDeclarator") return [];
    const loop = parentOf(parentOf(parent) as Node);
    if (loop?.type === "ForOfStatement" && loop.left === parentOf(parent)) return [[loop.right, depth + 1]];
    return parent.init ? [[parent.init, depth]] : [];
  }

  /** What a function's parameter is given, by the calls that can be seen. Others may give it anything. */
  #handedTo(callee: Node, index: number, depth: number): Step[] {
    const parent = parentOf(callee) as Node;
    if (parent.type === "CallExpression" && parent.callee !== callee) {
      const list = index === 0 && CALLS_WITH_ITEMS.test(nameOf(parent.callee) ?? "") ? ownerOf(parent) : undefined;
      return [list ? [list, depth + 1] : [UNKNOWN, 0]];
    }
    const isConstructor = parent.type === "MethodDefinition" && parent.kind === "constructor";
    const id = idOf(isConstructor ? (parentOf(parentOf(parent) as Node) as Node) : callee);
    const mentions = id ? this.#tree.mentionsOf(id) : [];
    const calls = parent.type === "CallExpression" ? [parent] : mentions.flatMap((node) => callOf(node) ?? []);
    const given = calls.flatMap(({ arguments: list }): Step[] => (list[index] ? [[list[index], depth]] : []));
    const isLocal = !isConstructor && enclosing(callee, isFunction) !== undefined && calls.length >= mentions.length;
    return isLocal && given.length > 0 ? given : [...given, [UNKNOWN, 0]];
  }
}

/** Stands for too many patterns, of which there would be `times` as many. Their folders and extensions are kept. */
function widened(patterns: readonly string[], times = 1): string[] {
  const widen = (pattern: string): string =>
    `${pattern.slice(0, pattern.lastIndexOf("/") + 1)}*${/\.[a-z]\w*$/i.exec(pattern)?.[0] ?? ""}`;
  const wide = new Set(patterns.map(widen));
  return wide.size * times > MOST_PATTERNS ? ["*"] : [...wide];
}

/** The name by which a function or a class is called. */
function idOf(node: Node): Node | null {
  const parent = parentOf(node);
  return parent?.type === "VariableDeclarator" ? parent.id : (node as NodeOf<"ArrowFunctionExpression">).id;
}

/** Stands for a value that comes from where it cannot be followed. */
const UNKNOWN = { type: "EmptyStatement", start: 0, end: 0 } as Node;

/** The pieces that a string is put together from; none for any other expression. */
export function partsOf(node: Node): (Node | string)[] {
  if (node.type === "TemplateLiteral")
    return node.quasis.flatMap((quasi, index) => [quasi.value.cooked ?? "", node.expressions[index] ?? ""]);
  if (node.type === "CallExpression" && nameOf(node.callee) === "concat")
    return [ownerOf(node) ?? "", ...node.arguments];
  const parts: Node[] = [];
  let left = node as Node;
  for (; left.type === "BinaryExpression" && left.operator === "+"; left = left.left) parts.push(left.right);
  return left === node ? [] : [left, ...parts.reverse()];
}
