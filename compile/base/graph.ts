/**
 * The strongly connected components of a graph, each after all those that it reaches (Tarjan).
 * It keeps its own stack, since a chain of files can be deeper than the call stack.
 */
export function components<T>(nodes: Iterable<T>, edgesOf: (node: T) => Iterable<T>): T[][] {
  const found: T[][] = [];
  const order = new Map<T, number>();
  const finished = new Set<T>();
  const open: T[] = [];
  const path: { node: T; edges: Iterator<T>; low: number; depth: number }[] = [];
  const enter = (node: T): void => {
    path.push({ node, edges: edgesOf(node)[Symbol.iterator](), low: order.size, depth: open.length });
    order.set(node, order.size);
    open.push(node);
  };
  for (const root of nodes) {
    if (!order.has(root)) enter(root);
    for (let step = path.at(-1); step; step = path.at(-1)) {
      const edge = step.edges.next();
      if (!edge.done) {
        const seen = order.get(edge.value);
        if (seen === undefined) enter(edge.value);
        else if (!finished.has(edge.value)) step.low = Math.min(step.low, seen);
        continue;
      }
      path.pop();
      const parent = path.at(-1);
      if (parent) parent.low = Math.min(parent.low, step.low);
      if (step.low !== order.get(step.node)) continue;
      const component = open.splice(step.depth);
      for (const node of component) finished.add(node);
      found.push(component);
    }
  }
  return found;
}

/** Everything that can be reached from `starts`, they included. */
export function reachable<T>(starts: Iterable<T>, edgesOf: (node: T) => Iterable<T>): Set<T> {
  const reached = new Set(starts);
  for (const node of reached) for (const next of edgesOf(node)) reached.add(next);
  return reached;
}

/** The order in which modules run: each after what it imports. It keeps its own stack, as `components` does. */
export function postOrder<T>(starts: Iterable<T>, edgesOf: (node: T) => Iterable<T>): T[] {
  const seen = new Set<T>();
  const order: T[] = [];
  const path: { node?: T; edges: Iterator<T> }[] = [{ edges: starts[Symbol.iterator]() }];
  for (let step = path.at(-1); step; step = path.at(-1)) {
    const edge = step.edges.next();
    if (edge.done) {
      path.pop();
      if (path.length > 0) order.push(step.node as T);
    } else if (!seen.has(edge.value)) {
      seen.add(edge.value);
      path.push({ node: edge.value, edges: edgesOf(edge.value)[Symbol.iterator]() });
    }
  }
  return order;
}
