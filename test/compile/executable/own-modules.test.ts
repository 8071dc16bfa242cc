import { join } from "node:path";
import { expect, test } from "vitest";
import { build, folder, project, run, zassets } from "../../support/project.js";

test("in an executable, modules behave as under Node", () => {
  const dir = project({
    "package.json": '{ "type": "module", "version": "1.2.3" }',
    "main.js": `import { createRequire } from "node:module"; import { fileURLToPath } from "node:url"; import { User as Other } from "./seed.mjs";
      const require = createRequire(import.meta.url); class User {}
      console.log(require("dep"), require("./package.json").version, User.name, Other.name, process.argv[1] === fileURLToPath(import.meta.url));`,
    "seed.mjs":
      'import { fileURLToPath } from "node:url"; export class User {} if (process.argv[1] === fileURLToPath(import.meta.url)) console.log("seeded");',
    "node_modules/dep/index.js": 'module.exports = "dep"; if (process.argv[1] === __filename) console.log("ran");',
  });
  const elsewhere = folder();
  build(dir, ["exe", "main.js", "--out", join(elsewhere, "main")]);
  expect([run(join(elsewhere, "main"), [], elsewhere).stdout, run(process.execPath, ["main.js"], dir).stdout]).toEqual(
    Array(2).fill("dep 1.2.3 User User true\n"),
  );
  expect(zassets(dir, "exe main.js --node main.js --out x")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("not an official Node"),
  });
});
