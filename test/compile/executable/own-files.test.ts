import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { build, folder, project, run, zassets } from "../../support/project.js";

test("a file that the program writes cannot be carried, since what is written would be lost", () => {
  const main =
    'import fs from "node:fs"; const path = new URL("./n.txt", import.meta.url); fs.writeFileSync(path, fs.readFileSync(path) + "1");';
  const { status, stderr } = zassets(project({ "main.js": main, "n.txt": "" }), "exe main.js --out app --carry n.txt");
  expect([status, stderr]).toEqual([1, expect.stringContaining("what it writes would be lost")]);
});

test("the dot-names that a carried folder leaves behind are named, and the output hides no module of the program", () => {
  const dir = project({
    "package.json": "{}",
    "main.js": 'console.log(require("./app"), require("fs").readdirSync(__dirname + "/kit").join());',
    "app.js": 'module.exports = "module";',
    "kit/a.txt": "",
    "kit/.editorconfig": "",
    "kit/.env": "",
    "kit/.gitkeep": "",
    // What an earlier build has left here is no script.
    app: readFileSync(process.execPath),
  });
  const { stderr } = build(dir, "exe main.js --out app --strict --carry kit --carry kit/.editorconfig");
  expect(stderr).toMatch(/kit\/\.env: it may be a secret .* with its folder\. If/);
  expect(stderr).toContain('"./app" will lead Node to the executable, and no longer to app.js');
  rmSync(join(dir, "kit"), { recursive: true });
  const { stdout } = run("/usr/bin/env", [`ZASSETS_UNPACK_DIR=${folder()}`, "./app"], dir);
  expect(stdout).toBe("module .editorconfig,a.txt\n");
});
