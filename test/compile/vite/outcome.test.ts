import { describe, expect, test } from "vitest";
import { build, installed, packIn, pause, project, start, write } from "../../support/project.js";
import {
  expectSuccess,
  scriptsOf,
  VITE_APP,
  VITES,
  viteCommand,
  viteConfig,
  viteScript,
  WITH_SERVER,
} from "../../support/vite.js";
import { soon } from "../../support/watching.js";

describe.for(VITES)("%s", (vite) => {
  const late = (hook) => `{ name: "late", enforce: "post", ${hook}: { order: "post", handler: fail } }`;
  const warns = '{ name: "warns", writeBundle() { this.warn("look"); } }';
  test.for([
    ["a package is missing", { "main.js": 'import "absent";' }, [viteCommand, viteScript]],
    ["a later writeBundle throws", viteConfig({ plugins: late("writeBundle") }), [viteScript]],
    ["a later closeBundle throws", viteConfig({ plugins: late("closeBundle") }), [viteScript]],
    ["onwarn throws", viteConfig({ plugins: warns, rest: "build: { rollupOptions: { onwarn: fail } }" }), [viteScript]],
    [
      "a plugin's onLog throws",
      { ...viteConfig({ plugins: '{ name: "strict", onLog: fail }' }), "main.js": 'eval("1");' },
      [viteScript],
    ],
    [
      "a second output fails",
      viteConfig({ rest: "build: { rollupOptions: { output: [{}, { entryFileNames: fail }] } }" }),
      [viteScript],
    ],
    ["the server's build fails", { ...viteConfig({ rest: WITH_SERVER }), "server.js": "not code" }, [viteCommand]],
    [
      "a later buildApp throws",
      viteConfig({
        plugins: late("buildApp"),
        rest: "builder: { buildApp: (app) => app.build(app.environments.client) }",
      }),
      [viteCommand],
    ],
  ])("the pack stays where %s", ([, change, ways]) => {
    const dir = project({ ...VITE_APP, ...viteConfig(), ...change });
    build(dir, "main.css --no-cache -o p.zip");
    for (const way of ways) expect([way(vite, dir).status, packIn(dir).list()]).toEqual([1, ["main.css"]]);
  });

  test("a script's build, with two outputs, is packed", () => {
    const rest = 'build: { rollupOptions: { output: [{ entryFileNames: "a.js" }, { entryFileNames: "b.js" }] } }';
    const dir = project({ ...VITE_APP, ...viteConfig({ rest }) });
    expectSuccess(viteScript(vite, dir));
    expect(packIn(dir).glob("*.js")).toEqual(["a.js", "b.js"]);
  });

  test.for([
    ["one output", "{}"],
    ["two outputs", '[{ entryFileNames: "a.js" }, { entryFileNames: "b.js" }]'],
  ])("under --watch, the pack of %s stays through a failed build, and follows the next", async ([, output]) => {
    const dir = project({ ...VITE_APP, ...viteConfig({ rest: `build: { rollupOptions: { output: ${output} } }` }) });
    const args = [installed(`${vite}/bin/vite.js`), "build", "--watch"];
    const { said } = start(process.execPath, args, dir, { env: { ...process.env, NODE_ENV: "production" } });
    await said(/zassets: p\.zip/);
    await pause(500);
    write(dir, { "main.js": 'import "absent"; console.log("two");' });
    await said(/failed to resolve/i);
    await pause(1000);
    expect(scriptsOf(packIn(dir))).toContain("one");
    write(dir, { "main.js": 'console.log("three");' });
    await soon(() => scriptsOf(packIn(dir))).toContain("three");
  });
});
