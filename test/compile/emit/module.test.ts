import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Store } from "zassets";
import { build, evaluate, folder, installed, project, read, run, write } from "../../support/project.js";
import { must } from "../../support/tarball.js";

test("--embed writes a module to standard output", () => {
  const dir = project({ "web/a.txt": "hello" });
  const { stdout, stderr } = build(dir, "web --embed --var Files");
  write(dir, { "out.js": stdout });
  expect(evaluate(dir, 'console.log((await import("./out.js")).Files.readText("a.txt"))')).toBe("hello");
  expect(stderr).toMatch(/1 file, 5 B → 5 B, \d+ B packed, \d+ ms/);
});

test.for(
  ["gen.js", "gen.mjs", "gen.cjs", "a b#%.mjs"].flatMap((name) => [
    [name, []],
    [name, ["-e"]],
  ]),
)("%s %s loads from any folder", ([name, flags]) => {
  const dir = project({ "web/a.txt": "hello" });
  build(dir, ["web", "-o", `lib/${name}`, "--public", "-p", 'a"b', ...flags]);
  const code = `const { Assets } = await import("./lib/${encodeURIComponent(name)}");
      console.log(Assets.readText("a.txt"), (await import("zassets")).publicName('a"b', "a.txt"))`;
  expect(evaluate(dir, code)).toBe("hello /asset/26c7827d889f6da3.txt");
  expect(readdirSync(join(dir, "lib"))).toHaveLength(flags.length > 0 ? 1 : 2);
});

test("a .js module in a CommonJS package is CommonJS", () => {
  const dir = project({ "package.json": '{ "type": "commonjs" }', "web/a.txt": "hello" });
  build(dir, "web -e -o gen.js");
  expect(run(process.execPath, ["-p", 'require("./gen.js").Assets.readText("a.txt")'], dir).stdout).toBe("hello\n");
});

test("a comment stays a comment", () => {
  const dir = project({ "web/a.txt": "" });
  build(dir, ["web", "-e", "-o", "gen.js", "-c", "One */ process.exit(3) /*", "-c", "Two\nthree"]);
  expect(read(dir, "gen.js").toString()).toContain(" * Two\n * three\n */\nexport const Assets");
  expect(evaluate(dir, 'console.log(Object.keys(await import("./gen.js")))')).toBe("[ 'Assets' ]");
});

test("--data imports nothing", () => {
  const dir = folder({ "web/a.txt": "hello" });
  build(dir, "web --data -o gen.mjs");
  const chunks = JSON.parse(evaluate(dir, 'console.log(JSON.stringify((await import("./gen.mjs")).Assets))'));
  expect(Store.fromBase64(chunks).readText("a.txt")).toBe("hello");
});

test.for(["-e -o gen.mjs", "-e -o gen.cjs", "-o gen.mjs"])(
  "--standalone %s reads, serves and extracts where zassets is not installed",
  (flags) => {
    const dir = folder({ "web/a.txt": "hello" });
    build(dir, `web --standalone --public --no-cache ${flags}`);
    const code = `const { Assets, handler, publicName } = await import("./${flags.split(" ").at(-1)}");
    Assets.extract("out");
    console.log(await (await handler.fetch(new Request("http://x" + publicName("Assets", "a.txt")))).text());`;
    expect([evaluate(dir, code), read(dir, "out/a.txt").toString()]).toEqual(["hello", "hello"]);
  },
);

test("a standalone TypeScript module type-checks", () => {
  const compilerOptions = { module: "nodenext", strict: true, noEmit: true };
  const dir = project(
    {
      "web/a.txt": "",
      "use.ts": 'import { Assets } from "./gen.js"; Assets.list();',
      "tsconfig.json": JSON.stringify({ compilerOptions }),
    },
    ["typescript"],
  );
  build(dir, "web --standalone -e -o gen.ts");
  expect(run(process.execPath, ["node_modules/typescript/bin/tsc"], dir)).toMatchObject({ status: 0, stdout: "" });
});

test("a module with its zip beside it works once it is bundled to CommonJS", () => {
  const dir = project({
    "web/a.txt": "text",
    "main.js": 'import { Assets } from "./site.js"; console.log(Assets.readText("a.txt"));',
  });
  build(dir, "web -o site.js");
  must(installed(".bin/esbuild"), ["main.js", "--bundle", "--platform=node", "--outfile=main.cjs"], dir);
  expect(must(process.execPath, ["main.cjs"], dir)).toBe("text\n");
});

test.for(["site.ts", "site.js"])("the standalone module %s has types", (name) => {
  const dir = project(
    {
      "web/a.txt": "",
      "main.ts":
        'import { Assets, publicName } from "./site.js";\nconst a: number = Assets.readText("a.txt");\npublicName(1);',
    },
    ["@types/node"],
  );
  build(dir, `web --embed --standalone -o ${name}`);
  const { stdout } = run(
    installed(".bin/tsc"),
    ["--noEmit", "--strict", "--allowJs", "--module", "nodenext", "--types", "node", "main.ts"],
    dir,
  );
  expect(stdout.match(/^\S+\(\d+/gm)).toEqual(["main.ts(2", "main.ts(3"]);
});
