// No result outlives the code or config that made it.

import { rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { generateIn, packed, project, write } from "../../../support/project.js";
import { addsRule, appends, TAILWIND } from "../../../support/sheets.js";
import { settled, soon, watching } from "../../../support/watching.js";

test.for([
  ["CommonJS", "index.js", `module.exports = ${addsRule('require("./top.js")')};`, "top.js", "module.exports = %;"],
  [
    "an ES module",
    "index.mjs",
    `import top from "./top.mjs"; export default ${addsRule("top")};`,
    "top.mjs",
    "export default %;",
  ],
  ["JSON", "index.js", `module.exports = ${addsRule('require("./top.json")')};`, "top.json", "%"],
  [
    "a file that it reads",
    "index.js",
    `module.exports = ${addsRule('JSON.parse(require("fs").readFileSync(__dirname + "/top.txt"))')};`,
    "top.txt",
    "%",
  ],
])("a Tailwind plugin's package is upgraded: %s", async ([, main, code, part, text]) => {
  const version = (top) => ({ [`node_modules/kit/${part}`]: text.replace("%", `"${top}"`) });
  const files = {
    "web/a.css": '@import "tailwindcss/utilities"; @plugin "kit";',
    "node_modules/kit/package.json": JSON.stringify({ main }),
    [`node_modules/kit/${main}`]: code,
  };
  const dir = await settled(project({ ...files, ...version("1px") }, TAILWIND));
  expect((await packed(dir)).readText("a.css")).toContain(".kit{top:1px}");
  write(dir, version("2px"));
  await expect(generateIn(dir, { check: true })).rejects.toThrow("it is stale");
  expect((await packed(dir)).readText("a.css")).toContain(".kit{top:2px}");
});

test("a package manager's link is moved to another version", async () => {
  const dir = project(
    {
      "web/a.css": '@import "tailwindcss/utilities"; @plugin "kit";',
      "node_modules/.pnpm/kit@1/node_modules/kit/index.js": `module.exports = ${addsRule('"1px"')};`,
      "node_modules/.pnpm/kit@2/node_modules/kit/index.js": `module.exports = ${addsRule('"2px"')};`,
    },
    TAILWIND,
  );
  for (const version of [1, 2]) {
    rmSync(join(dir, "node_modules/kit"), { force: true });
    symlinkSync(`.pnpm/kit@${version}/node_modules/kit`, join(dir, "node_modules/kit"));
    expect((await packed(await settled(dir))).readText("a.css")).toContain(`.kit{top:${version}px}`);
  }
});

test("Tailwind's CommonJS config is edited under watch, and the cache has no old result of it", async () => {
  const config = (colour) => ({ "tw.cjs": `module.exports = { theme: { colors: { brand: "${colour}" } } };` });
  const files = { "web/a.css": '@import "tailwindcss/utilities"; @config "../tw.cjs";', "web/a.html": "text-brand" };
  const dir = await settled(project({ ...files, ...config("red") }, TAILWIND));
  const { live } = await watching(dir, { refine: true });
  write(dir, config("tan"));
  await soon(() => live.readText("a.css")).toContain("color:tan");
  expect((await packed(dir)).readText("a.css")).toContain("color:tan");
});

test.for([
  [
    "its config",
    (top) => ({ "postcss.config.cjs": `module.exports = { plugins: [${appends(`"${top}"`)}] };` }),
    ["1px", "2px", "b{top:2px}"],
  ],
  [
    "what its config imports",
    (top) => ({
      "postcss.config.js": `import top from "./top.js"; export default { plugins: [${appends("top")}] };`,
      "top.js": `export default "${top}";`,
    }),
    ["1px", "2px", "b{top:2px}"],
  ],
  [
    ".browserslistrc",
    (query) => ({
      "postcss.config.cjs": "module.exports = { plugins: { autoprefixer: {} } };",
      ".browserslistrc": query,
    }),
    ["chrome 120", "safari 12", "-webkit-user-select"],
  ],
])("PostCSS follows an edit of %s under watch", async ([, filesWith, [before, after, expected]]) => {
  const dir = project({ "web/a.css": "a { user-select: none }", ...filesWith(before) }, ["postcss", "autoprefixer"]);
  const { live } = await watching(dir, { refine: true });
  expect(live.readText("a.css")).not.toContain(expected);
  write(dir, filesWith(after));
  await soon(() => live.readText("a.css")).toContain(expected);
});

test("a Less plugin's package is upgraded under watch", async () => {
  const kit = (top) => ({ "node_modules/kit/index.js": `module.exports = "${top}";` });
  const dir = project({ "web/a.less": '@plugin "../top"; a { top: top() }', ...kit("1px") }, ["less"]);
  write(dir, {
    "top.js": `functions.add("top", () => new tree.Anonymous(require(${JSON.stringify(join(dir, "node_modules/kit"))})));`,
  });
  const { live } = await watching(dir, { refine: true });
  write(dir, kit("2px"));
  await soon(() => live.readText("a.css")).toContain("top:2px");
});
