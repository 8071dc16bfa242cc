import { rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { generate } from "zassets/compile";
import { packIn, pause, project, write } from "../../support/project.js";

const relink = (path, target) => (dir) => {
  rmSync(join(dir, path), { force: true });
  symlinkSync(target, join(dir, path));
};
const adding = (files) => (dir) => write(dir, files);
const [OLD, NEW] = ['export default "OLD";', 'export default "NEW";'];
const importing = (specifier) => ({ "web/a.ts": `import value from "${specifier}"; console.log(value);` });

/** Each has the files, what sets them up, and the change after which the pack has to say NEW. */
const CHANGES = {
  "a link to a file is moved": [
    { ...importing("../c.js"), "old.js": OLD, "new.js": NEW },
    relink("c.js", "old.js"),
    relink("c.js", "new.js"),
  ],
  "a link to a package is moved": [
    { ...importing("lib"), "1/package.json": "{}", "1/index.js": OLD, "2/package.json": "{}", "2/index.js": NEW },
    relink("node_modules/lib", "../1"),
    relink("node_modules/lib", "../2"),
  ],
  "a package is installed": [importing("lib"), undefined, adding({ "node_modules/lib/index.js": NEW })],
  "a package's main is built": [
    { ...importing("lib"), "node_modules/lib/package.json": '{"main":"d/i.js"}' },
    undefined,
    adding({ "node_modules/lib/d/i.js": NEW }),
  ],
  "a file outside the inputs appears": [importing("../lib/u.js"), undefined, adding({ "lib/u.js": NEW })],
  "a file shadows another under an inherited baseUrl": [
    {
      ...importing("@/u"),
      "base.json": '{"compilerOptions":{"baseUrl":"src"}}',
      "tsconfig.json": '{"extends":"./base.json","compilerOptions":{"paths":{"@/*":["over/*","lib/*"]}}}',
      "src/lib/u.ts": OLD,
    },
    undefined,
    adding({ "src/over/u.ts": NEW }),
  ],
  "a package's Sass entry changes": [
    {
      "web/a.scss": '@use "pkg:lib";',
      "node_modules/lib/package.json": '{"sass":"1.scss"}',
      "node_modules/lib/1.scss": "a{b:OLD}",
      "node_modules/lib/2.scss": "a{b:NEW}",
    },
    undefined,
    adding({ "node_modules/lib/package.json": '{"sass":"2.scss"}' }),
  ],
};

test.for(
  Object.keys(CHANGES).flatMap((name) => [
    [name, {}],
    [name, { digest: "d.md5" }],
  ]),
)("it is noticed when %s, with %j", async ([name, options]) => {
  const [files, setUp, change] = CHANGES[name];
  const dir = project(files);
  setUp?.(dir);
  const saysNew = async () => {
    await pause(30);
    await generate({ cwd: dir, inputs: "web", output: "p.zip", refine: true, ...options });
    return packIn(dir)
      .readText("web/a.scss" in files ? "a.css" : "a.js")
      .includes("NEW");
  };
  expect([await saysNew(), await saysNew()]).toEqual([false, false]);
  change(dir);
  expect(await saysNew()).toBe(true);
});
