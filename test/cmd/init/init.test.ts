import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { build, project, read, write, zassets } from "../../support/project.js";

test("init writes a config that builds, shows the server's lines, and overwrites nothing", () => {
  const dir = project({ "web/a.ts": "alert(1 as number)", "package.json": '{ "dependencies": { "express": "5" } }' });
  expect(build(dir, "init").stdout).toContain("app.use(site);");
  build(dir, []);
  expect(existsSync(join(dir, "site.gen.cjs"))).toBe(true);
  write(dir, { "zassets.config.ts": "mine" });
  build(dir, "init");
  expect(String(read(dir, "zassets.config.ts"))).toBe("mine");

  const vue = project({ "index.html": "", "package.json": '{ "dependencies": { "vue": "3", "vite": "8" } }' });
  expect([build(vue, "init").stdout, existsSync(join(vue, "zassets.config.ts"))]).toEqual([
    expect.stringContaining("zassets/vite"),
    false,
  ]);
  expect(zassets(vue, "dev").stderr).toContain("or zassets serve --watch?");
});
