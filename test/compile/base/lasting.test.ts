import { rmSync, utimesSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Compiler } from "zassets/compile";
import { packed, project, textsOf, write } from "../../support/project.js";
import { addsRule, appends, TAILWIND } from "../../support/sheets.js";
import { settled, soon, watching } from "../../support/watching.js";

test("after each edit, the cached build and the watching build equal a cold one", { timeout: 300_000 }, async () => {
  const files = {
    "web/index.html": (n) => `<link rel=stylesheet href=a.css><script type=module src=m.js></script><p class="z-${n}">`,
    "web/a.css": (n) => `@import "tailwindcss/utilities"; @plugin "kit"; @config "../tw.cjs"; i { order: ${n} }`,
    "web/b.scss": (n) => `@use "parts"; u { user-select: none; order: ${n} + parts.$n }`,
    "web/m.js": (n) => `import word from "word"; import "./b.scss"; console.log(word, import.meta.env.VITE_N, ${n});`,
    "web/parts/_index.scss": (n) => `$n: ${n};`,
    "tw.cjs": (n) => `module.exports = { plugins: [({ addBase }) => addBase({ q: { order: "${n}" } })] };`,
    "node_modules/kit/index.js": (n) => `module.exports = ${addsRule(`"${n}px"`)};`,
    "node_modules/word/index.js": (n) => `export default "word ${n}";`,
    "node_modules/mark/index.js": (n) => `module.exports = ${appends(`"${n}em"`)};`,
  };
  const optional = {
    "postcss.config.cjs": (n) =>
      `module.exports = { plugins: [require("autoprefixer")${n % 2 ? ', require("mark")' : ""}] };`,
    ".browserslistrc": (n) => (n % 2 ? "safari 12" : "chrome 120"),
    ".env": (n) => `VITE_N=${n}`,
    ".env.production": (n) => `VITE_N=production${n}`,
    "web/_parts.scss": (n) => `$n: ${n}00;`,
    "views/page.ejs": (n) => `order-${n}`,
    "web/node_modules/word/index.js": (n) => `export default "nearer ${n}";`,
  };
  const all = { ...files, ...optional };
  const first = Object.entries({ ...files, "postcss.config.cjs": optional["postcss.config.cjs"] });
  const dir = project(Object.fromEntries(first.map(([path, text]) => [path, text(1)])), [
    ...TAILWIND,
    "postcss",
    "autoprefixer",
  ]);
  const { live } = await watching(dir, { refine: true });
  const options = { cwd: dir, refine: true, brotli: false };

  const paths = fc.shuffledSubarray(Object.keys(all), { minLength: Object.keys(all).length });
  const removals = fc.shuffledSubarray(Object.keys(optional), { minLength: 4, maxLength: 4 });
  const [[edited, removed]] = fc.sample(fc.tuple(paths, removals), { seed: 20, numRuns: 1 });
  const seen = new Set();
  for (const [step, path] of [...edited, ...removed].entries()) {
    if (step < edited.length) write(dir, { [path]: all[path](step + 2) });
    else rmSync(join(dir, path.replace(/\/word\/.*/, "")), { recursive: true });
    const cold = textsOf(await new Compiler({ ...options, cache: false }).compile(["web"]));
    expect(textsOf(await packed(dir)), `cached, after ${path}`).toEqual(cold);
    await soon(() => textsOf(live), `watching, after ${path}`).toEqual(cold);
    seen.add(JSON.stringify(cold));
  }
  expect(seen.size).toBeGreaterThan(12);
});

test("a watching build sees an edit that keeps a module's size and modification time", async () => {
  const dir = project({
    "web/index.html": "<script type=module src=m.js></script>",
    "web/m.js": 'import { word } from "./word.js"; console.log(word);',
  });
  const save = (word) => {
    write(dir, { "web/word.js": `export const word = "${word}";` });
    utimesSync(join(dir, "web/word.js"), 1e9, 1e9);
  };
  save("first");
  const { live } = await watching(await settled(dir), { refine: true });
  save("other");
  await soon(() => live.readText("m.js")).toContain("other");
});
