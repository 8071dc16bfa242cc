// No file of the user's is lost or leaked.

import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { build, folder, project, read, write, zassets } from "../../support/project.js";

test.for([
  [". --embed -o server.js", "server.js"],
  ["web -o web/admin", "web/admin/index.html"],
  ["web -o web/files.zip", "web/files.zip"],
  ["web -o linked/admin", "web/admin/index.html"],
  ["web -o p.zip --report web/admin/index.html", "web/admin/index.html"],
  ["web -o p.zip --digest web/notes.txt", "web/notes.txt"],
  ["stuff web --in server.js --out web/notes.txt", "web/notes.txt"],
  ["exe server.js web --out server.js", "server.js"],
])("zassets %s is refused, and %s stays", ([args, path]) => {
  const dir = project({
    "server.js": "// mine",
    "web/index.html": "a",
    "web/admin/index.html": "mine",
    "web/files.zip": "mine",
    "web/notes.txt": "mine",
  });
  symlinkSync("web", join(dir, "linked"));
  const before = read(dir, path);
  expect(zassets(dir, args)).toMatchObject({ status: 2, stderr: expect.stringContaining("overwrit") });
  expect(read(dir, path)).toEqual(before);
});

test.for([". --embed -o assets.js", "web -o web/out"])(
  "what zassets %s wrote inside its input is replaced by the next build",
  (args) => {
    const dir = folder({ "web/a.txt": "old" });
    build(dir, args);
    write(dir, { "web/a.txt": "new" });
    expect(build(dir, args).stderr).not.toMatch(/up to date|warning/);
  },
);

test.for([
  ["web --refine -o lib", "lib/app.js"],
  ["web --refine -o p.zip --report lib/app.js", "lib/app.js"],
  ["web --refine --embed -o postcss.config.js", "postcss.config.js"],
  ["web -o photos.ts", "photos.zip"],
  ["web -o p.zip -m notes", "notes.reads"],
])("zassets %s would replace %s, which was read or never named, and is refused", ([args, path]) => {
  const files = { "web/app.js": 'import "../lib/app.js";', "web/a.css": "", "lib/app.js": "alert(1);" };
  const dir = project(
    { ...files, "postcss.config.js": "export default {};", "photos.zip": "mine", "notes.reads": "mine" },
    ["postcss"],
  );
  const before = read(dir, path);
  expect(zassets(dir, args)).toMatchObject({ status: 2, stderr: expect.stringMatching(`${path}: .*overwrit`) });
  expect(read(dir, path)).toEqual(before);
});
