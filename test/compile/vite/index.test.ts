import { existsSync, rmSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { openPage, resultOf } from "../../support/browser.js";
import { listen } from "../../support/http.js";
import { build, filesIn, packIn, project, read, run, write } from "../../support/project.js";
import { registered } from "../../support/public.js";
import {
  expectSuccess,
  VITE_APP,
  VITES,
  viteCommand,
  viteConfig,
  viteScript,
  WITH_SERVER,
} from "../../support/vite.js";

describe.for(VITES)("%s", (vite) => {
  test("a server's build imports the pack of the same run", () => {
    const dir = project({
      ...VITE_APP,
      ...viteConfig({ options: 'output: "site.gen.js", embed: true', rest: WITH_SERVER }),
      "server.js": 'import { Assets } from "./site.gen.js"; console.log(Assets.readText("release.txt"));',
    });
    for (const release of ["1", "2"]) {
      write(dir, { "public/release.txt": release });
      expectSuccess(viteCommand(vite, dir));
      expect(run(process.execPath, ["server/server.js"], dir).stdout).toBe(`${release}\n`);
    }
  });

  const RENDERS = `{ name: "renders", async writeBundle() {
    if (this.environment.name === "ssr") (await import("node:fs")).writeFileSync("dist/rendered.html", "page"); } }`;
  /** Builds the client and then the server, each by its own call, as React Router's command does. */
  const inTurn = (dir, { outDir = "server", more = "" } = {}) => {
    const script = `await build({ ${more} }); await build({ build: { ssr: "server.js", outDir: "${outDir}" }, ${more} });`;
    return viteScript(vite, dir, script);
  };

  test("a page that a later build of the server writes is packed, and the server's code is not", () => {
    const dir = project({ ...VITE_APP, ...viteConfig({ plugins: RENDERS }), "server.js": "console.log(1);" });
    expectSuccess(inTurn(dir));
    expect(packIn(dir).list()).toEqual(filesIn(join(dir, "dist")));
    expect(packIn(dir).has("rendered.html")).toBe(true);
    expectSuccess(inTurn(dir, { outDir: "dist/server" }));
    expect([filesIn(join(dir, "dist/server")), packIn(dir).glob("server/**")]).toEqual([["server.js"], []]);
  });

  test("where React Router says that a server's build follows, the pack waits for it to succeed", () => {
    const more = "__reactRouterEnvironmentBuildContext: {}";
    const dir = project({ ...VITE_APP, ...viteConfig({ plugins: RENDERS }), "server.js": "not code" });
    expect([inTurn(dir, { more }).status, existsSync(join(dir, "p.zip"))]).toEqual([1, false]);
    write(dir, { "server.js": "console.log(1);" });
    expectSuccess(inTurn(dir, { more }));
    expect(packIn(dir).list()).toEqual(filesIn(join(dir, "dist")));
  });
});

test.for(["dist/server", "dist"])("a server's build in %s is not packed with the client's", (outDir) => {
  const ssr = { build: { outDir, ssr: "server.js", emptyOutDir: false, sourcemap: true } };
  const dir = project({
    "index.html": "<p>a</p>",
    "public/more/server.js": "public",
    "server.js": 'console.log("secret")',
    "vite.config.js": `import zassets from "zassets/vite";
      export default { builder: {}, environments: { client: {}, ssr: ${JSON.stringify({ build: { ...ssr.build, copyPublicDir: false } })} }, plugins: [zassets({ output: "p.zip" })] };`,
  });
  expectSuccess(viteCommand("vite", dir));
  expect(String(read(dir, outDir, "server.js"))).toContain("secret");
  expect(packIn(dir).list()).toEqual(["index.html", "more/server.js"]);
});

describe.for(VITES)("%s", (vite) => {
  const app = (release, options = "") => ({
    "index.html": '<!doctype html><button>go</button><script type="module" src="/src/main.ts"></script>',
    "src/main.ts":
      'import "./main.css"; document.querySelector("button").onclick = async () => { window.result = (await import("./lazy")).release };',
    "src/main.css": "p { top: 0 }",
    "src/lazy.ts": `export const release = ${release};`,
    "public/assets/own-Ab12Cd34.txt": "own",
    "vite.config.js": `import zassets from "zassets/vite"; export default { plugins: [zassets({ output: "r${release}.zip" })], ${options} };`,
  });
  const buildQuietly = (dir, ...flags) =>
    expect(viteCommand(vite, dir, ...flags)).toMatchObject({ status: 0, stderr: "" });

  test("a page of release 1 loads its lazy chunk after release 2, by publicRetain and by publish", async (context) => {
    const dir = project(app(1));
    buildQuietly(dir);
    write(dir, app(2));
    buildQuietly(dir);
    const names = registered(packIn(dir, "r1.zip"));
    const site = await openPage(context, await listen(names.site("site")));
    names.register("site", packIn(dir, "r2.zip"), { replace: true });
    names.retain(packIn(dir, "r1.zip"));
    await site.page.click("button");
    expect([await resultOf(site), site.problems]).toEqual([1, []]);

    for (const pack of ["r1.zip", "r2.zip"]) build(dir, `publish ${pack} --site --to www --keep 2`);
    expect(filesIn(join(dir, "www/assets")).filter((name) => /^lazy.*js$/.test(name))).toHaveLength(2);
  });

  test("base, outDir and publicTag; only hashed files are immutable; a server build is passed over", () => {
    const dir = project(
      app(
        1,
        'base: "/app/", build: { outDir: "out", manifest: true, rollupOptions: { input: "src/main.ts", output: { chunkFileNames: "assets/[name].js" } } }',
      ),
    );
    buildQuietly(dir);
    build(dir, "out --prebuilt --base /app/ -o manifest.zip");
    for (const pack of ["r1.zip", "manifest.zip"]) {
      const names = registered(packIn(dir, pack));
      expect(names.tag("site", "src/main.ts")).toMatch(
        /^<link rel="stylesheet" href="\/app\/assets\/main-[\w-]{8}\.css".*\n<script type="module" src="\/app\/assets\/main-[\w-]{8}\.js"/,
      );
      for (const path of ["assets/lazy.js", "assets/own-Ab12Cd34.txt"])
        expect(names.name("site", path)).toMatch(/^\/asset\//);
    }
    rmSync(join(dir, "r1.zip"));
    buildQuietly(dir, "--ssr", "src/lazy.ts");
    expect(existsSync(join(dir, "r1.zip"))).toBe(false);
  });
});
