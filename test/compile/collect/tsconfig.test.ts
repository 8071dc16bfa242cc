import { expect, test } from "vitest";
import { openSite, resultOf } from "../../support/browser.js";
import { MAIN_TAG, pageWith } from "../../support/pages.js";
import { compile } from "../../support/project.js";

const OPTIONS =
  '{ "compilerOptions": { "jsx": "react-jsx", "jsxImportSource": "preact", "paths": { "@/*": ["./web/*"] } }, "include": ["web"] }';

test.for([
  [
    "references",
    {
      "tsconfig.json":
        '{ "files": [], "references": [{ "path": "./tsconfig.node.json" }, { "path": "./tsconfig.app.json" }] }',
      "tsconfig.node.json": '{ "include": ["vite.config.ts"] }',
      "tsconfig.app.json": OPTIONS,
    },
  ],
  ["UTF-16", { "tsconfig.json": Buffer.from(`\ufeff${OPTIONS}`, "utf16le") }],
  [
    "an empty parent",
    {
      "tsconfig.json": OPTIONS.replace("{", '{ "extends": ["./a", "./b.json"],'),
      "a.json": "",
      "b.json": "// nothing",
    },
  ],
])("a tsconfig with %s gives its aliases and JSX", async ([, configs]) => {
  const outside = { ...configs, "node_modules/react/package.json": "{}" };
  const { pack, warnings } = await compile(
    { "a.tsx": 'import { n } from "@/lib/n"; alert(<p>{n}</p>);', "lib/n.ts": "export const n = 4711;" },
    { outside, packages: ["preact"] },
  );
  expect([pack.list(), warnings, pack.readText("a.js")]).toEqual([["a.js"], [], expect.stringContaining("4711")]);
});

test.for([
  ["paths", { compilerOptions: { paths: { "@/*": ["${configDir}/lib/*"] } } }],
  ["baseUrl", { compilerOptions: { baseUrl: "${configDir}/lib", paths: { "@/*": ["*"] } } }],
  ["include", { include: ["${configDir}/web"], compilerOptions: { paths: { "@/*": ["../lib/*"] } } }],
])("${configDir} in %s is the folder of the tsconfig that extends", async ([name, base], context) => {
  const own = '{ "extends": "./configs/base.json" }';
  const outside = {
    "configs/base.json": JSON.stringify(base),
    "lib/n.ts": "export const n: number = 7;",
    "tsconfig.app.json": own,
    "tsconfig.json": name === "include" ? '{ "files": [], "references": [{ "path": "./tsconfig.app.json" }] }' : own,
  };
  const files = { "index.html": pageWith("", MAIN_TAG), "main.ts": 'import { n } from "@/n"; window.result = n;' };
  expect(await resultOf(await openSite(context, files, { outside }))).toBe(7);
});
