// An executable does what its program does under `node`, with the sources gone and an empty environment.

import { chmodSync, mkdirSync, readdirSync, rmSync, statSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { shipped } from "../../support/executables.js";
import { pkg } from "../../support/packages.js";
import { project, read, run, start, write } from "../../support/project.js";

const CASES = {
  worker: `new Worker(new URL("./jobs/job.mjs", import.meta.url)).on("message", console.log)`,
  "file beside the module": `console.log(readFileSync(new URL("./schema.sql", import.meta.url), "utf8"))`,
  "computed name in a folder": `console.log((await import("./lib/uses-seed.cjs")).default.template("a"))`,
  "module.parent": `console.log((await import("./lib/uses-seed.cjs")).default.seeded)`,
  "development import": `console.log(process.env.WITH_TOOLS ? await import("zassets/dev") : "no")`,
  "missing package": `console.log((await import("optional")).default())`,
  "one copy, with its peer": `(await import("counter")).default.count++; console.log((await import("reader")).default.peer.count)`,
  "file mode": `console.log((await import("reader")).default.run())`,
  "ES module": `const all = await import("modern"); console.log(all.default, all.named)`,
  "import() in a carried script": `console.log(await (await import("late")).default.load("node:os"))`,
  "import() in code that it evaluates": `console.log(await (await import("late")).default.evaluate("import('node:os')"))`,
  "places in a stack, and a module's parent": `console.log((await import("late")).default.where)`,
  "computed import": `console.log((await import(["plug", "in"].join(""))).default)`,
  "--carry": `console.log(readFileSync(import.meta.dirname + ["", "extra.txt"].join("/"), "utf8"))`,
  cowsay: `console.log((await import("cowsay")).say({ text: "hi", f: "tux" }))`,
  "pino-pretty": `(await import("pino")).default({ base: null, timestamp: false, transport: { target: "pino-pretty" } }).info("hi")`,
  "knex and its migrations": `const db = (await import("knex")).default({ client: "better-sqlite3", connection: { filename: ":memory:" },
    useNullAsDefault: true, migrations: { directory: join(import.meta.dirname, "migrations") } });
    await db.migrate.latest(); console.log(await db("t")); await db.destroy()`,
  "swagger-ui-express": `const { default: swagger } = await import("swagger-ui-express");
    const server = (await import("express")).default().use(swagger.serve).listen(0, "127.0.0.1", async () => {
      console.log((await (await fetch("http://127.0.0.1:" + server.address().port + "/swagger-ui.css")).text()).length); process.exit();
    })`,
  NestJS: `await import("reflect-metadata"); class Root {} (await import("@nestjs/common")).Module({})(Root);
    const app = await (await import("@nestjs/core")).NestFactory.create(Root, { logger: false }); await app.listen(0, "127.0.0.1");
    console.log(await (await fetch(await app.getUrl())).text()); await app.close()`,
};
const REAL = [
  "cowsay",
  "pino",
  "pino-pretty",
  "knex",
  // This name stands for libsql, which has the same interface and comes built.
  "better-sqlite3",
  "swagger-ui-express",
  "express",
  "reflect-metadata",
  "@nestjs/core",
  "@nestjs/common",
  "@nestjs/platform-express",
];
const FILES = {
  "package.json": JSON.stringify({
    type: "module",
    dependencies: Object.fromEntries([...REAL, "plugin", "zassets"].map((name) => [name, "*"])),
  }),
  "main.js": `import { readFileSync } from "node:fs"; import { join } from "node:path"; import { Worker } from "node:worker_threads";
    const cases = { ${Object.entries(CASES).map(([name, code]) => `async "${name}"() { ${code} }`)},
      secret: () => readFileSync(new URL("./.env", import.meta.url)), external: async () => console.log((await import("outer")).default) };
    await cases[process.argv[2]]();`,
  ".env": "TOKEN=hunter2",
  "extra.txt": "extra",
  "schema.sql": "create",
  "jobs/job.mjs":
    'import { parentPort } from "node:worker_threads"; import { word } from "../lib/word.js"; import own from "of-worker"; parentPort.postMessage(word + own);',
  "lib/word.js": 'export const word = "done ";',
  "lib/seed.cjs":
    'exports.seeded = !module.parent; const root = require("path").join(__dirname, ".."); exports.template = (name) => require("fs").readFileSync(`${root}/mail/${name}.txt`, "utf8");',
  "lib/uses-seed.cjs": 'const seed = require("./seed.cjs"); module.exports = seed;',
  "mail/a.txt": "mail",
  "migrations/1.js":
    'export async function up(db) { await db.raw("create table t as select 1 as a") } export async function down() {}',
  ...pkg("of-worker", {}, { "index.js": 'module.exports = "well"' }),
  ...pkg("plugin", {}, { "index.js": 'module.exports = "plugged"' }),
  ...pkg("outer", {}, { "index.js": 'module.exports = "inside"' }),
  ...pkg("counter", {}, { "index.js": "module.exports = { count: 0 }" }),
  ...pkg(
    "optional",
    {},
    {
      "index.js":
        'module.exports = () => { try { load() } catch (e) { return e.code } }; const load = () => require("absent")',
    },
  ),
  ...pkg(
    "reader",
    { peerDependencies: { counter: "*" } },
    {
      "index.js":
        'exports.peer = require("counter"); exports.run = () => String(require("child_process").execFileSync(__dirname + "/run.sh"))',
      "run.sh": "#!/bin/sh\necho ran",
    },
  ),
  ...pkg(
    "late",
    {},
    {
      "index.js":
        'module.exports = { load: require("./load"), evaluate: require("./evaluate"), where: require("./where"), home: __dirname }',
      "load.js": "module.exports = async (name) => (await import(name)).constants.signals.SIGINT",
      "evaluate.js": 'module.exports = async (code) => (await Function("return " + code)()).constants.signals.SIGINT',
      "where.js":
        "module.exports = [new Error().stack.match(/\\w+\\.js:\\d+:\\d+/)[0], module.parent.children.length, this === exports]",
    },
  ),
  ...pkg(
    "modern",
    { type: "module", exports: "./a.js" },
    {
      "a.js":
        'import { readFile } from "node:fs/promises";\nexport default await readFile(new URL("a.txt", import.meta.url), "utf8"); export const named = 1;',
      "a.txt": "modern",
    },
  ),
};

describe("one program", () => {
  let [app, expected] = [];
  beforeAll(() => {
    const dir = project(FILES, REAL);
    chmodSync(join(dir, "node_modules/reader/run.sh"), 0o755);
    expected = Object.fromEntries(
      Object.keys(CASES).map((name) => [name, run(process.execPath, ["main.js", name], dir)]),
    );
    app = shipped(dir, "main.js", ["--carry", "extra.txt", "--external", "outer"]);
  }, 240_000);

  test("two copies that start at once both work", async () => {
    const both = [1, 2].map(() => start(join(app.cwd, "app"), ["cowsay"], app.cwd, { env: app.env }));
    expect(await Promise.all(both.map(({ exited }) => exited))).toEqual([
      [0, null],
      [0, null],
    ]);
    expect(readdirSync(app.cache)).toHaveLength(1);
  });

  test.for(Object.keys(CASES))("%s", (name) => {
    const { status, stdout, stderr } = expected[name];
    expect([status, stdout.length > 1], stderr).toEqual([0, true]);
    expect(app.exec([name])).toMatchObject({ status, stdout, stderr });
  });

  test("the summary says what was carried and why, and a secret is not", () => {
    expect(app.stderr).toMatch(
      /carried .*cowsay.*: it uses files beside itself\n.*app: \d+(\.\d)? MB, \d+ files carried/s,
    );
    expect(app.stderr).toMatch(/main\.js:\d+:\d+: \.env may be a secret.*--carry/);
    expect(app.exec(["secret"]).stderr).toContain("ENOENT");
  });

  test("an external package, and a file that 1.1 looked for there, come from beside the executable", () => {
    write(app.cwd, { ...pkg("outer", {}, { "index.js": 'module.exports = "beside"' }), "schema.sql": "edited" });
    expect([app.exec(["external"]).stdout, app.exec(["file beside the module"]).stdout]).toEqual([
      "beside\n",
      "edited\n",
    ]);
  });

  test("a later start, from the code that the first has kept, does the same", () => {
    for (const name of Object.keys(CASES).filter((each) => /^import\(\)|stack|knex/.test(each)))
      expect(app.exec([name])).toMatchObject({ status: 0, stdout: expected[name].stdout, stderr: "" });
  });

  test("that code is made anew if it is damaged, also where a link leads to the folder", () => {
    const own = join(app.cache, readdirSync(app.cache)[0]);
    const kept = readdirSync(own).find((name) => name.startsWith(".loaded-"));
    const damaged = read(own, kept).fill(255, statSync(join(own, kept)).size >> 1);
    write(own, { [kept]: damaged });
    symlinkSync(app.cache, join(app.cwd, "link"));
    expect(app.exec(["NestJS"], join(app.cwd, "link")).stdout).toBe(expected.NestJS.stdout);
    expect(read(own, kept).equals(damaged)).toBe(false);
  });

  test("a file comes back though a cleaner has set its folder's date back, and so does an emptied folder", () => {
    const own = join(app.cache, readdirSync(app.cache)[0]);
    const cows = join(own, "node_modules/cowsay/cows");
    const { atimeMs, mtimeMs } = statSync(cows);
    rmSync(join(cows, "tux.cow"));
    utimesSync(cows, atimeMs / 1000, mtimeMs / 1000);
    expect(app.exec(["cowsay"]).stdout).toBe(expected.cowsay.stdout);
    for (const name of readdirSync(own)) rmSync(join(own, name), { recursive: true });
    expect(app.exec(["cowsay"]).stdout).toBe(expected.cowsay.stdout);
  });

  test("lost files come back, unused versions go, and no room is an error that names the variable", () => {
    const [own] = readdirSync(app.cache);
    rmSync(join(app.cache, own, "node_modules/cowsay"), { recursive: true });
    const [old, recent] = ["0", "1"].map((digit) => own.replace(/\w{16}$/, digit.repeat(16)));
    for (const name of [old, recent]) mkdirSync(join(app.cache, name));
    utimesSync(join(app.cache, old), 0, 0);
    expect(app.exec(["cowsay"]).stdout).toBe(expected.cowsay.stdout);
    expect(readdirSync(app.cache).sort()).toEqual([own, recent].sort());
    expect(app.exec(["cowsay"], "/dev/full/a")).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("Set ZASSETS_UNPACK_DIR"),
    });
  });
});
