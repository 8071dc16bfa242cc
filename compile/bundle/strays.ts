import { reachable } from "../base/graph.js";
import type { BundleNeeds } from "./needs.js";
import type { BundleRequest } from "./request.js";
import type { Survey } from "./survey/survey.js";

/** So many modules that no page reaches are a library's files lying about, not entries for templates. */
const MOST_STRAYS = 200;

/** Moves such modules to a bundle of their own, so that they do not cut the pages' scripts into chunks. */
export function withoutStrays(
  request: BundleRequest,
  { modules }: Survey,
  { diagnostics, sources }: BundleNeeds,
): BundleRequest[] {
  const reached = reachable(
    modules.filter(({ isNamed }) => isNamed),
    ({ imports }) => imports,
  );
  const strays = modules.filter((script) => !reached.has(script));
  const [first] = request.likely;
  if (!first || request.named.length === 0 || strays.length <= MOST_STRAYS) return [request];

  const cause = `no page reaches it, nor ${strays.length - 1} other modules, so they are bundled apart and share no code with the pages' scripts`;
  const message = `${cause}. Leave them out with --ignore, or name those that templates load with --entry.`;
  diagnostics.warn({ file: sources.display(first.origin), line: 1, message, isAdvice: true });
  return [
    { ...request, likely: [] },
    { ...request, named: [], computed: [], pages: [], isStray: true },
  ];
}
