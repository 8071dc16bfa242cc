import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { build, filesIn, folder, read, write } from "../../../support/project.js";

test("a folder gets the resulting files, loses those of earlier builds, and keeps the user's", () => {
  const dir = folder({ "web/a.scss": "a{b:c}", "web/old/x.txt": "x", "dist/CNAME": "mine" });
  build(dir, "web -r -o dist");
  build(dir, "web -r -o dist -x old");
  expect(filesIn(join(dir, "dist"))).toEqual([".zassets/written.json", "CNAME", "a.css"]);
  expect(existsSync(join(dir, "dist/old"))).toBe(false);
  expect(read(dir, "dist/a.css").toString()).toBe("a{b:c}\n");
});

test.for(["web -o public", "publish p.zip --site --to public"])(
  "zassets %s warns once of the user's file that it replaces",
  (args) => {
    const dir = folder({ "web/robots.txt": "built", "public/robots.txt": "mine" });
    build(dir, "web --public -o p.zip");
    expect(build(dir, args).stderr).toMatch(/^warning: (?:public\/)?robots\.txt: .*replace/m);
    expect(String(read(dir, "public/robots.txt"))).toBe("built");
    write(dir, { "web/robots.txt": "built again" });
    build(dir, "web --public -o p.zip");
    expect(build(dir, args).stderr).not.toContain("warning");
  },
);
