import { expect, test } from "vitest";
import { shipped } from "../../support/executables.js";
import { pkg } from "../../support/packages.js";
import { project, write } from "../../support/project.js";

test("an import of a carried or external ES module gives all of it, whatever it offers to require", () => {
  const dual = (name) =>
    pkg(
      name,
      { type: "module", exports: { import: "./a.js" } },
      { "a.js": 'export default "a"; export const b = import.meta.url.slice(-4); export { b as "module.exports" };' },
    );
  const main =
    'import a, { b } from "inner"; import * as outer from "outer"; console.log(a, b, outer.default, outer.b)';
  const dir = project({ "main.mjs": main, ...dual("inner"), ...dual("outer") });
  const app = shipped(dir, "main.mjs", ["--external", "outer"]);
  write(app.cwd, dual("outer"));
  expect(app.exec()).toMatchObject({ stdout: "a a.js a a.js\n", stderr: "" });
});
