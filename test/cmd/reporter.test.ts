import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { plain } from "../support/images.js";
import { build, CLI, folder, needs, project, read, run, under } from "../support/project.js";

test("--log lists each file, and the summary each resize", async () => {
  const dir = folder({ "web/a.txt": "abc", "web/big.png": await plain(400, 100).png().toBuffer() });
  const { stdout, stderr } = build(dir, "web -r -l -o out.zip --image-size 200x200");
  expect(stdout).toBe("");
  expect(stderr).toMatch(/3 B {2}a\.txt\n.*big\.png\nresized big\.png from 400x100 to 200x50\nout\.zip: 2 files/);
});

test("at a terminal, long work shows a bar, and --embed goes to a file", (context) => {
  const script = needs(context, "script");
  context.skip(process.platform !== "linux", "script(1) takes other flags here");
  const dir = project({ "tsconfig.json": "{}", "web/app.scss": '@import "bootstrap/scss/bootstrap";' }, ["bootstrap"]);
  const { stdout } = run(script, ["-qec", `"${process.execPath}" "${CLI}" web -er --no-cache`, "/dev/null"], dir, {
    env: { TERM: "xterm" },
  });
  expect(stdout).toMatch(/[█░]{24} \d+\/\d+.*assets\.gen\.ts: 1 file/s);
  expect(existsSync(join(dir, "assets.gen.ts"))).toBe(true);
});

const site = () =>
  project(
    { "web/a.ts": 'import { h } from "preact"; console.log(h("p"), 1 as number);', "web/b.txt": "b".repeat(9000) },
    ["preact"],
  );

test("a terminal is shown the entries and then the largest files, and a pipe is not", (context) => {
  const command = `"${process.execPath}" "${CLI}" web --refine -o p.zip`;
  const { stdout } = run(needs(context, "script"), ["-qec", command, "/dev/null"], site(), { env: { TERM: "xterm" } });
  expect(stdout).toMatch(/ a\.js +[\d.]+ k?B[^\n]*\n +b\.txt +9\.0 kB {2}brotli +\d+ B/);
  expect(build(site(), "web --refine -o p.zip").stderr).not.toContain("b.txt");
});

test("a line feed in a name cannot begin a line of its own", () => {
  const { stderr } = build(folder({ "web/a\nerror: b.txt": "" }), "web -o p.zip --log");
  expect([stderr.includes("a\\nerror: b.txt"), /^error/m.test(stderr)]).toEqual([true, false]);
});

test("--log, --json and the report say why, and the summary counts", () => {
  const dir = project(
    under("web", {
      "index.html": "<link rel=stylesheet href=a.css><script src=t.js></script>",
      "t.js": '\nalert("a.css")',
      "a.css": "",
      "_old/x.txt": "",
    }),
  );
  const flags = "web --refine -o p.zip";
  expect(build(dir, flags).stderr).toMatch(/left alone: 1 keeps its path.*\nleft out by the default _\*.*web\/_old/);
  expect(build(dir, `${flags} --log --report r.html`).stderr).toContain(
    "a.css keeps its path: web/t.js:2: code mentions its name",
  );
  expect(String(read(dir, "r.html"))).toContain("code mentions its name");
  const evidence = { file: "web/t.js", line: 2, phrase: "code mentions its name" };
  expect(JSON.parse(build(dir, `${flags} --json`).stdout).findings).toEqual([
    { file: "a.css", keeps: "path", evidence },
  ]);
});
