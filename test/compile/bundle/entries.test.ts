import { expect, test } from "vitest";
import { expectResult, pageOf } from "../../support/pages.js";
import { compile } from "../../support/project.js";

test("entries are bundled, other modules are not emitted, and .mjs keeps its extension", async () => {
  const { pack } = await compile({
    "js/main.ts": 'import { twice } from "../lib/math"; import type { T } from "./types"; console.log(twice(2) as T);',
    "js/types.ts": "export type T = number;",
    "js/other.mjs": "export const other = 1;",
    "lib/math.ts": "export const twice = (value: number): number => value * 2;",
  });
  expect(pack.list()).toEqual(["js/main.js", "js/other.mjs"]);
  expect(pack.readText("js/main.js")).toMatch(/^var (\w)=(\w)=>\2\*2;console\.log\(\1\(2\)\);\n$/);
});

test("a page, new URL() and --entry each make an imported module an entry", async () => {
  const files = {
    "main.js":
      'import "./a.js"; import "./b.js"; import "./c.js"; import "./d.js"; new URL("./b.js", import.meta.url).href;',
    "index.html": '<script type="module" src="a.js"></script>',
    ...Object.fromEntries(["a", "b", "c", "d"].map((name) => [`${name}.js`, `export const ${name} = 1;`])),
  };
  const { pack } = await compile(files, { entry: "c.*" });
  expect(pack.glob("*.js")).toEqual(["a.js", "b.js", "c.js", "main.js"]);
});

test("a module that is imported through a tsconfig alias is no entry", async () => {
  const outside = { "tsconfig.json": '{ "compilerOptions": { "paths": { "@/*": ["./web/lib/*"] } } }' };
  const { pack } = await compile(
    { "main.ts": 'import { n } from "@/n"; console.log(n);', "lib/n.ts": "export const n = 41;" },
    { outside },
  );
  expect([pack.list(), pack.readText("main.js")]).toEqual([["main.js"], "console.log(41);\n"]);
});

test("a ring with the entry in it", (context) =>
  expectResult(context, 2, {
    "main.js": 'import { render } from "./list.js"; export const state = { n: 1 }; window.result = render();',
    "list.js": 'import { state } from "./main.js"; const steps = [1]; export const render = () => state.n + steps[0];',
  }));

test("a ring of 500 is one script, with no warning", async () => {
  const ring = Array.from({ length: 500 }, (_, index) => [
    `m${index}.js`,
    `import "./m${(index + 1) % 500}.js"; console.log(${index});`,
  ]);
  const { pack, warnings } = await compile({ "index.html": pageOf("m0.js"), ...Object.fromEntries(ring) });
  expect([pack.list(), warnings]).toEqual([["index.html", "m0.js"], []]);
});
