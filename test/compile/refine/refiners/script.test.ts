import { runInNewContext } from "node:vm";
import { expect, test } from "vitest";
import { compile } from "../../../support/project.js";

test("an old target keeps import.meta and import(), and a classic script's temporaries to itself", async () => {
  const files = {
    "m.js": 'import url from "./a.bin"; import("./lazy.js").then((lazy) => lazy?.use(url));',
    "lazy.js": "export const use = fetch;",
    "a.bin": "",
    "classic.js": "var size = window.name?.length;",
  };
  const { pack, warnings } = await compile(files, { target: "es2017" });
  expect([pack.readText("m.js"), warnings]).toEqual([expect.stringMatching(/,import\.meta\.url\).*import\("/), []]);
  const page = { _a: "another script's", window: { name: "abc" } };
  runInNewContext(pack.readText("classic.js"), page);
  expect(page).toMatchObject({ _a: "another script's", size: 3 });
});

test.for(["", "export {};"])("standard decorators are compiled, with %j", async (more) => {
  const code = `const twice = (method: any) => () => 2 * method();
      class A { @twice one() { return 1; } accessor two = 2; } globalThis.result = new A().one() + new A().two; ${more}`;
  const page = {};
  runInNewContext((await compile({ "a.ts": code })).pack.readText("a.js"), page);
  expect(page.result).toBe(4);
});

test("classic scripts lose their types and keep their globals; CommonJS is bundled", async () => {
  const { pack } = await compile({
    "old.ts": "var counter: number = 0;\nfunction increase(amount: number) { counter += amount; }",
    "tool.cjs": 'console.log(require("./dep.js").answer);',
    "dep.js": "exports.answer = 42;",
    "lib.min.js": "var   spaced = 1",
  });
  expect(pack.readText("old.js")).toMatch(/^var counter=0;function increase\((\w)\)\{counter\+=\1\}\n$/);
  const logged = [];
  new Function("console", pack.readText("tool.cjs"))({ log: (value) => logged.push(value) });
  expect([logged, pack.readText("lib.min.js")]).toEqual([[42], "var   spaced = 1"]);
});
