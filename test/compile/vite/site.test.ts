import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { filesIn, packIn, project, write } from "../../support/project.js";
import { expectSuccess, revalidated, scriptsOf, VITE_APP, VITES, viteCommand, viteConfig } from "../../support/vite.js";

describe.for(VITES)("%s", (vite) => {
  const twoClients = (outDir) => ({
    ...VITE_APP,
    "admin.js": 'console.log("admin");',
    ...viteConfig({
      rest: `builder: {}, environments: { client: {}, admin: { consumer: "client",
        build: { outDir: "${outDir}", emptyOutDir: false, rollupOptions: { input: "admin.js" } } } }`,
    }),
  });
  test.for(["dist", "dist/admin"])("a second client environment in %s is packed with the first", (outDir) => {
    const dir = project(twoClients(outDir));
    expectSuccess(viteCommand(vite, dir));
    expect([packIn(dir).list(), revalidated(packIn(dir))]).toEqual([filesIn(join(dir, "dist")), ["index.html"]]);
    expect(scriptsOf(packIn(dir))).toMatch(/admin.*one/s);
  });

  test("client environments in folders apart are refused, with a remedy that works", () => {
    const files = twoClients("other");
    const dir = project(files);
    const { status, stderr } = viteCommand(vite, dir);
    expect([status, existsSync(join(dir, "p.zip"))]).toEqual([1, false]);
    const [, remedy] = /"client" into dist and "admin" into other.*(applyToEnvironment.*?") \}/.exec(stderr);
    write(dir, { "vite.config.js": files["vite.config.js"].replace(/zassets\(.*?\)/, `{ ...$&, ${remedy} }`) });
    expectSuccess(viteCommand(vite, dir));
    expect(packIn(dir).list()).toEqual(filesIn(join(dir, "dist")));
  });
});
