import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Compiler } from "zassets/compile";
import { project, under } from "../../support/project.js";

test("under pnpm, two versions of a package each keep their image", async () => {
  const store = "node_modules/.pnpm";
  const version = (n) =>
    under(`${store}/kit@${n}.0.0/node_modules/kit`, {
      "index.js": 'export { default } from "./a.svg";',
      "a.svg": `<svg id="v${n}"/>`,
    });
  const dir = project({
    ...version(1),
    ...version(2),
    [`${store}/old@1.0.0/node_modules/old/index.js`]: 'export { default } from "kit";',
    "web/a.js": 'import a from "kit"; import b from "old"; alert(a + b);',
  });
  const link = (target, path) => symlinkSync(join(dir, store, target), join(dir, path));
  link("kit@2.0.0/node_modules/kit", "node_modules/kit");
  link("old@1.0.0/node_modules/old", "node_modules/old");
  link("kit@1.0.0/node_modules/kit", `${store}/old@1.0.0/node_modules/kit`);
  const pack = await new Compiler({ cwd: dir, refine: true, strict: true }).compile(["web"]);
  expect(pack.list()).toEqual(["a.js", "node_modules/kit/a.svg", "node_modules/kit@1.0.0/a.svg"]);
});
