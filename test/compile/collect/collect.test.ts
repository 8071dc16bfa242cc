import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Store } from "zassets";
import { build, folder, zassets } from "../../support/project.js";

function listed(dir, args) {
  build(dir, `${args} -o out.zip`);
  return Store.fromArchive(join(dir, "out.zip")).list();
}

const TREE = {
  "web/a.txt": "a",
  "web/css/b.css": "b{}",
  "web/_p.txt": "",
  "web/.env": "",
  "web/.well-known/k": "",
  "web/node_modules/m/i.js": "",
  "note.md": "",
};

test.for([
  ["web", [".well-known/k", "a.txt", "css/b.css"]],
  ["web/css note.md web/.env", [".env", "b.css", "note.md"]],
  ["web/css:/styles note.md:/doc/ web/a.txt:/x/y.txt", ["doc/note.md", "styles/b.css", "x/y.txt"]],
  ["./web/css note.md --keep-paths", ["note.md", "web/css/b.css"]],
  ["web/css note.md:/n.md --root /static", ["static/b.css", "static/n.md"]],
  ["web --dotfiles", [".env", ".well-known/k", "a.txt", "css/b.css"]],
  ["web -i *.txt -i node_modules/**", [".well-known/k", "css/b.css"]],
  ["web -i css/*.css -i node_modules", [".well-known/k", "_p.txt", "a.txt"]],
  ["web -x b.css,k -x none", ["a.txt"]],
])("zassets %s", ([args, paths]) => expect(listed(folder(TREE), args)).toEqual(paths));

test("symbolic links are followed, and a loop is an error", () => {
  const dir = folder({ "web/a.txt": "a", "other/b.txt": "b" });
  symlinkSync("../other", join(dir, "web/linked"));
  expect(listed(dir, "web")).toEqual(["a.txt", "linked/b.txt"]);
  symlinkSync("../web", join(dir, "other/back"));
  expect(zassets(dir, "web -o out.zip")).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/linked\/back: .*loop/),
  });
});
