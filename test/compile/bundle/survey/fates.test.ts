import { test } from "vitest";
import { answerOf, expectResult } from "../../../support/pages.js";

test("a classic script that unbundled code imports stays one", (context) =>
  expectResult(context, 1, {
    "main.js": `const name = location.hash || "a"; window.result = ${answerOf('new Worker("job-" + name + ".js")')};`,
    "job-a.js": "(function (w) { w.postMessage(1) })(this)",
    "unused.js": 'function later() { return import("./job-a.js") }',
  }));

test("a worker without an extension, and a classic one that shares code", (context) =>
  expectResult(context, [3, 3], {
    "main.js": `import { n } from "./shared.js"; window.result = [n, ${answerOf('new Worker(new URL("./job", import.meta.url))')}];`,
    "job.ts": 'import { n } from "./shared.js"; postMessage(n as number);',
    "shared.js": "export const n = Number(3);",
  }));
