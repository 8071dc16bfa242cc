import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { kit } from "../../../support/packages.js";
import { expectResult, runWithPackages } from "../../../support/pages.js";
import { compile } from "../../../support/project.js";

test("a package that begins with a hundred comments gets its global", async () => {
  const { pack } = await compile({
    "main.js": 'import "./node_modules/kit/index.js";',
    "node_modules/kit/index.js": `${"/* a */ ".repeat(100)}global.answer = 7;`,
  });
  const context = {};
  runInNewContext(pack.readText("main.js"), context);
  expect(context.answer).toBe(7);
});

test.for(["", "#!/usr/bin/env node\n"])("a script that begins with %j gets its own JSX factory", async (start) => {
  const { pack } = await compile({
    "main.jsx": `${start}/** @jsx h */\nconst h = (tag) => tag;\nglobalThis.answer = <b />; // end`,
  });
  const context = {};
  runInNewContext(pack.readText("main.js"), context);
  expect(context.answer).toBe("b");
});

test.for(["{}", '{ "type": "commonjs" }', '{ "type": "module" }'])(
  "the package.json %s has no say in a TypeScript module's format",
  async (manifest) => {
    const files = { "main.ts": 'import { n } from "./n"; console.log(n);', "n.ts": "export const n = await 41;" };
    const { pack } = await compile(files, { outside: { "package.json": manifest } });
    expect(pack.readText("main.js")).toMatch(/^var (\w)=await 41;console\.log\(\1\);\n$/);
  },
);

test("a package that uses global", (context) =>
  expectResult(
    context,
    7,
    { "main.js": 'import "kit"; window.result = window.Foo;' },
    kit({ "index.js": '"use strict"\nglobal.Foo = 7;' }),
  ));

test("a package that uses global before a strict function", (context) =>
  expectResult(
    context,
    7,
    { "main.js": 'import "kit"; window.result = window.Foo;' },
    kit({ "index.js": '/* kit */ global.Foo = 7; global.f = function () { /* f */ "use strict"; };' }),
  ));

describe("a package has Node's global", () => {
  test.for([
    "(function (global) { global.n = 7 })(global)",
    "(function (global) { global.n = 7 })(global); export {}",
    "function set(global) { return typeof global } set(1); global.n = 7",
    "const { Number: N } = global; window.n = N('7'); export {}",
    "const root = global\nexport const n = (root.n = 7)",
    "if (typeof global === 'undefined') window.n = 7",
    "var global = window; global.n = 7",
  ])("%s", async (code, context) => {
    const { result } = await runWithPackages(
      context,
      'import "kit"; window.result = window.n',
      kit({ "index.js": code }),
    );
    expect(result).toBe(7);
  });
});
