import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { build, filesIn, project, read, write, zassets } from "../../support/project.js";

test.for([
  "web --embed -o mine.js",
  "web --embed --debug -o mine.js",
  "web -o mine.zip",
  "web -o p.zip --report mine.js",
  "web -o p.zip -m mine.js",
  "stuff web --in program --out mine.js",
])("zassets %s keeps the file that was there, once", (args) => {
  const name = /mine\.\w+/.exec(args)[0];
  const dir = project({ "web/a.txt": "a", program: "#!/bin/sh", [name]: "mine", [`${name}.bak`]: "older" });
  expect(build(dir, `${args} --strict`).stderr).toContain(`warning: ${name}: no build wrote`);
  write(dir, { "web/a.txt": "b" });
  expect(build(dir, args).stderr).not.toContain("warning");
  const kept = filesIn(dir).filter((path) => path.endsWith(".bak") && !path.includes("/"));
  expect(kept.map((path) => String(read(dir, path)))).toEqual(["mine", "older"]);
});

test("a build that fails leaves no copy, and a folder keeps what it replaced out of the way", () => {
  const dir = project({
    "web/a.ts": "let = ;",
    "mine.js": "mine",
    "site/robots.txt": "built",
    "out/robots.txt": "mine",
  });
  expect([zassets(dir, "web --refine --embed -o mine.js").status, existsSync(join(dir, "mine.js.bak"))]).toEqual([
    1,
    false,
  ]);
  build(dir, "site -o out");
  expect(String(read(dir, "out/.zassets/replaced/robots.txt.bak"))).toBe("mine");
});
