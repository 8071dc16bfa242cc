import { formatWarning, type Warning } from "../compile/base/diagnostics.js";
import { groupWarnings } from "../compile/base/group-warnings.js";

/** Makes a listener that prints warnings in groups. A build hands over all of its own at once. */
export function warningPrinter(print: (line: string) => void): ((warning: Warning) => void) & { flush(): void } {
  const waiting: Warning[] = [];
  const flush = (): void => {
    for (const warning of groupWarnings(waiting.splice(0))) print(`warning: ${formatWarning(warning)}`);
  };
  const add = (warning: Warning): void => {
    if (waiting.push(warning) === 1) queueMicrotask(flush);
  };
  return Object.assign(add, { flush });
}
