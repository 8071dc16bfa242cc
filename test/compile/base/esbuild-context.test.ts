import { renameSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Compiler } from "zassets/compile";
import { project, textsOf, write } from "../../support/project.js";
import { soon, watching } from "../../support/watching.js";

test.for([
  ["module", "js", true],
  ["module", "ts", false],
  [undefined, "ts", false],
] as const)(
  "imports come and go and files are renamed, and a watching build equals a cold one: type %s, .%s, cache %s",
  { timeout: 300_000 },
  async ([type, extension, cache]) => {
    const modules = Array.from({ length: 6 }, (_, id) => ({ id, name: `m${id}`, imports: new Map<number, string>() }));
    const pathOf = ({ name }) => `web/${name}.${extension}`;
    const textOf = ({ id, imports }) => {
      const lines = [...imports].map(([to, how]) => {
        const from = JSON.stringify(`./${modules[to].name}.js`);
        return how === "lazy"
          ? `import(${from}).then(console.log);`
          : `import { v${to} } from ${from}; console.log(v${to});`;
      });
      return `${lines.join("\n")}\n${imports.size % 2 ? 'import "./a.css";' : ""}\nexport class v${id} { unset; id = ${id} }`;
    };
    const sources = () => ({
      "web/index.html": `<script type=module src=${modules[0].name}.${extension}></script>`,
      ...Object.fromEntries(modules.map((module) => [pathOf(module), textOf(module)])),
    });
    const tsconfig = JSON.stringify({ compilerOptions: { useDefineForClassFields: false } });
    const dir = project({
      "package.json": JSON.stringify({ type }),
      "tsconfig.json": tsconfig,
      "web/a.css": "a { top: 0 }",
      ...sources(),
    });
    const { live } = await watching(dir, { refine: true, cache, onWarning() {} });

    const step = fc.tuple(fc.constantFrom("static", "static", "lazy", "remove", "rename"), fc.nat(4), fc.nat(4));
    const steps = fc.sample(fc.noBias(step), { seed: 23, numRuns: 30 });
    const seen = new Set();
    for (const [index, [change, first, second]] of steps.entries()) {
      const [module, before] = [modules[Math.min(first, second)], sources()];
      if (change === "rename") {
        const old = pathOf(module);
        module.name = `r${index}`;
        renameSync(join(dir, old), join(dir, pathOf(module)));
      } else if (change === "remove") module.imports.delete([...module.imports.keys()][0]);
      else module.imports.set(Math.max(first, second) + 1, change);
      write(dir, Object.fromEntries(Object.entries(sources()).filter(([path, text]) => before[path] !== text)));
      const compiler = new Compiler({ cwd: dir, refine: true, brotli: false, cache: false, onWarning() {} });
      const cold = textsOf(await compiler.compile(["web"]));
      await soon(() => textsOf(live), `step ${index}: ${change}`).toEqual(cold);
      seen.add(JSON.stringify(cold));
    }
    expect(seen.size).toBeGreaterThan(15);
  },
);
