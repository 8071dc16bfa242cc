import { join } from "node:path";
import { expect, test } from "vitest";
import { PROGRAM } from "../../support/executables.js";
import { build, filesIn, project } from "../../support/project.js";

test.for([
  ["p.zip", "web -o p.zip"],
  ["p.ts", 'web -e -o p.ts -c "UEsDBAAA"'],
  ["p.cjs", "web -o p.cjs"],
  ["p.mjs", "web -o p.mjs --standalone"],
  ["p.js", "web -e -o p.js --standalone"],
  ["p.js", "web --data -o p.js"],
  ["p.js", "web --template t.js -o p.js"],
  ["app", "stuff --in app --out app --trailer zgok web"],
])("ls, cat and extract take %s from %s", ([pack, args]) => {
  const template = "export default ({ chunks }) => `process.exit(9); export default ['${chunks.join(\"', '\")}'];`";
  const dir = project({ "web/d/a.txt": "abc", app: PROGRAM, "t.js": template });
  build(dir, `${args} --sum xxh64`);
  const { files, trailer } = JSON.parse(build(dir, `ls ${pack} --json`).stdout);
  expect([files[0], trailer?.kind]).toEqual([
    { path: "d/a.txt", size: 3, mode: 0o644, publicName: "44bc2cf5ad770999.txt" },
    pack === "app" ? "zgok" : undefined,
  ]);
  expect(build(dir, `id ${pack}`).stdout).toMatch(
    pack === "app" ? /^zgok trailer: 26 bytes/ : /^ 3 {2}d\/a\.txt +44bc2cf5ad770999\.txt\n/,
  );
  expect(build(dir, `cat ${pack} /d/a.txt`).stdout).toBe("abc");
  build(dir, `extract ${pack} out`);
  expect(filesIn(join(dir, "out"))).toEqual(["d/a.txt", "sum.xxh64"]);
});
