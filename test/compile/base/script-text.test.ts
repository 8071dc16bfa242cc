import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { expect, test } from "vitest";
import { withFirstStatement } from "../../../compile/base/script-text.js";

test("a first statement runs before any script's code, which keeps its strictness and its lines", () => {
  const head = fc.constantFrom(
    ...["/* a */", "/** b **/", '/* "use strict" */', "// c\n", '// "use strict"\r\n', "\n"],
    ...['"use strict";', "'use strict'\n", '"use client";', "'use other'\r\n"],
  );
  const tail = fc.constantFrom("/* d */", '"use strict";', 'function f() { /* e */ "use strict"; }');
  const scripts = fc.tuple(fc.constantFrom("", "#!/bin/node\n", "#!/bin/node\r\n"), fc.array(head), fc.array(tail));
  const run = (script) => {
    const context = {};
    runInNewContext(script, context);
    return context;
  };
  fc.assert(
    fc.property(scripts, ([hashbang, before, after]) => {
      const code = "this.seen = this.first; this.isStrict = (function () { return !this; })();";
      const source = [hashbang, ...before, code, ...after].join("");
      const changed = withFirstStatement(source, "var first = 1");
      expect(run(changed)).toMatchObject({ seen: 1, isStrict: run(source).isStrict });
      expect(changed.split("\n")).toHaveLength(source.split("\n").length);
    }),
    { seed: 20240501, numRuns: 300 },
  );
});
