import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { withScripts } from "../../../support/executables.js";
import { build, filesIn, folder, read, run, write, zassets } from "../../../support/project.js";

const newProject = () => {
  const dir = join(folder(), "my");
  mkdirSync(dir);
  return dir;
};

test("init writes three files, and overwrites nothing", () => {
  const dir = newProject();
  write(dir, { "main.ts": "mine" });
  build(dir, "wio init");
  expect([filesIn(dir), read(dir, "main.ts").toString(), read(dir, "packing-list").toString()]).toEqual([
    ["main.ts", "pack.ts", "packing-list"],
    "mine",
    "my-*\n",
  ]);
});

test("builds from what init wrote, with zassets not installed in it", () => {
  const [dir, bin] = [newProject(), withScripts(folder(), { "my-hi": "echo hi" })];
  build(dir, "wio init");
  build(dir, "wio build", { env: { PATH: bin } });
  expect(run("/usr/bin/env", ["-i", `TMPDIR=${folder()}`, "./my", "hi"], dir).stdout).toBe("hi\n");
});

test("generate takes commands, files, folders and globs, as people save them", () => {
  const [dir, bin] = [newProject(), withScripts(folder(), { "t(1)": "", ta: "", tb: "", tc: "" })];
  const list = "\ufeff# tools\r\n  t[ab]  # two\r\n\r\nt(1)\r\n./lib/?.so\r\n./data\r\nnone-*\r\n";
  write(dir, { "lib/a.so": "", "lib/ab.so": "", "data/_x/.y": "", "packing-list": Buffer.from(list, "utf16le") });
  expect(build(dir, "wio generate", { env: { PATH: bin } }).stderr).toMatch(
    /^warning: packing-list:7: "none-\*" matches no command/,
  );
  expect(JSON.parse(build(dir, "ls pack.ts --json").stdout).files.map(({ path }) => path)).toEqual([
    "a.so",
    "data/_x/.y",
    "t(1)",
    "ta",
    "tb",
  ]);
});

test("a subcommand that is not executable is a warning", () => {
  const dir = join(folder({ "my/my-hello": "#!/bin/sh", "my/my-data.txt": "", "my/packing-list": "./my-*" }), "my");
  expect(build(dir, "wio generate").stderr).toMatch(/^warning: my-hello: it is not executable.*chmod \+x.*\npack\.ts/);
});

test.for([
  ["no-such-command", /is not found: it names no command on PATH/],
  ["./no/file", /is not found: it names no file or folder/],
  ["./*/k", /would land under the same name as .*a\/k/],
  ["lib[ab", /has a "\[" that is not closed/],
])("the line %s is an error that names it", ([line, cause]) => {
  const result = zassets(
    folder({ "packing-list": `# list\n${line}\n`, "pack.ts": "old", "a/k": "", "b/k": "" }),
    "wio generate",
  );
  expect(result).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(new RegExp(`^error: packing-list:2: .*${cause.source}`)),
  });
});
