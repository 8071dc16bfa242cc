import { chmodSync, chownSync, readdirSync, renameSync, rmSync, statSync, symlinkSync } from "node:fs";
import { basename, join } from "node:path";
import { beforeEach, describe, expect, test } from "vitest";
import { copyOfExample } from "../../support/example.js";
import { withScripts } from "../../support/executables.js";
import { noise } from "../../support/images.js";
import { build, filesIn, folder, needs, pause, read, run, start, write } from "../../support/project.js";

describe.runIf(process.platform === "linux")("the example", () => {
  let wio;
  let env;
  beforeEach((context) => {
    needs(context, "jq");
    env = {
      TMPDIR: folder(),
      PATH: `${withScripts(folder(), { jq: "echo impostor", "wio-hello": "echo impostor", "wio-extra": "echo extra" })}:/usr/bin:/bin`,
    };
    if (wio) return;
    const dir = join(folder(), "wio");
    renameSync(copyOfExample("wio"), dir);
    // The ballast makes unpacking take long enough to be interrupted.
    write(dir, {
      "ballast/_a": Buffer.alloc(40_000_000, noise(999)),
      "packing-list": `${read(dir, "packing-list")}./ballast\n`,
    });
    withScripts(dir, { "bin/wio-sh": 'exec sh -c "$1"' });
    build(dir, "wio build");
    wio = join(folder(), "wio");
    renameSync(join(dir, "wio"), wio);
  });
  const exec = (args, options) => run(wio, args, "/", { env, ...options });
  const where = () => exec(["where"]).stdout.trim();

  test("has a shell subcommand, built-ins, and those on PATH", () => {
    expect([exec(["hello", "a b"]).stdout, exec(["extra"]).stdout, exec(["-v"]).stdout]).toEqual([
      "Hello, a b\n",
      "extra\n",
      "wio version 1.0.0\n",
    ]);
    expect(exec(["--help"]).stdout).toMatch(/extra\n {2}hello\n {2}help\n {2}json\n {2}sh\n {2}version\n {2}where\n$/);
    for (const args of [[], ["nope"], ["constructor"]])
      expect(exec(args)).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining("Subcommands:") });
    expect([basename(where()), statSync(where()).mode & 0o777]).toEqual([
      expect.stringMatching(/^wio-1\.0\.0-\d+-[0-9a-f]{16}$/),
      0o700,
    ]);
  });

  test("runs the embedded jq with its embedded libraries, through pipes", () => {
    const { stdout, stderr } = exec(["json", ".a"], { input: '{"a":42}', env: { ...env, LD_DEBUG: "libs" } });
    expect(stdout).toBe("42\n");
    for (const library of ["libjq.so.1", "libonig.so.5"])
      expect(stderr).toContain(`calling init: ${where()}/${library}`);
    const paths = exec(["sh", 'command -v jq; echo "$LD_LIBRARY_PATH"'], {
      env: { ...env, LD_LIBRARY_PATH: "/first" },
    }).stdout;
    expect(paths).toBe(`${where()}/jq\n/first:${where()}\n`);
  });

  test("passes exit codes and signals through", async () => {
    expect([exec(["sh", "exit 42"]).status, exec(["sh", "kill -TERM $$"]).signal]).toEqual([42, "SIGTERM"]);
    const running = start(
      wio,
      ["sh", 'trap "echo caught; exit 7" INT; echo ready; for i in $(seq 300); do sleep 0.1; done'],
      "/",
      { env },
    );
    await running.said(/ready/);
    running.child.kill("SIGINT");
    expect([await running.exited, running.output()]).toEqual([[7, null], "ready\ncaught\n"]);
  });

  test("passes Ctrl-C at a terminal through once", async (context) => {
    const command = `exec ${wio} sh 'trap "echo caught" INT; echo ready; for i in $(seq 15); do sleep 0.1; done; exit 7'`;
    const terminal = start(needs(context, "script"), ["-qec", command, "/dev/null"], "/", { env });
    await terminal.said(/ready/);
    terminal.child.stdin.write("\x03");
    expect([await terminal.exited, terminal.output().match(/caught/g)]).toEqual([[7, null], ["caught"]]);
  });

  test("works in eight first runs at once", async () => {
    const runs = Array.from({ length: 8 }, (_, index) => start(wio, ["json", "-n", `${index}`], "/", { env }));
    expect(await Promise.all(runs.map(async (each) => [(await each.exited)[0], each.output()]))).toEqual(
      runs.map((_, index) => [0, `${index}\n`]),
    );
    expect(readdirSync(env.TMPDIR)).toHaveLength(1);
  });

  test("is not harmed by a first run that was killed midway, or by lost files", async () => {
    const first = start(wio, ["hello"], "/", { env });
    while (readdirSync(env.TMPDIR).length === 0) await pause(1);
    first.child.kill("SIGKILL");
    await first.exited;
    expect([exec(["json", "-n", "1"]).stdout, readdirSync(env.TMPDIR).length]).toEqual(["1\n", 1]);
    const whole = filesIn(where());
    for (const lost of ["jq", "ballast"])
      rmSync(join(env.TMPDIR, readdirSync(env.TMPDIR)[0], lost), { recursive: true });
    expect([exec(["json", "-n", "2"]).stdout, filesIn(where())]).toEqual(["2\n", whole]);
  });

  test("takes no path for a subcommand", () => {
    const dir = withScripts(folder(), { "wio-a/b": "echo escaped", evil: "echo escaped" });
    for (const name of ["a/b", "a/../evil", `/../../${dir}/evil`, "*"])
      expect(exec([name], { env: { ...env, PATH: dir } })).toMatchObject({ status: 1, stdout: "" });
  });

  test.for(["others can write to", "is a link", "another user owns"])(
    "does not use a planted folder that %s",
    (kind, context) => {
      context.skip(kind === "another user owns" && process.getuid() !== 0, "only root can give a folder away");
      const name = where();
      const planted = kind === "is a link" ? join(folder(), "elsewhere") : name;
      if (planted !== name) {
        renameSync(name, planted);
        symlinkSync(planted, name);
      }
      withScripts(planted, { "wio-planted": "echo planted" });
      if (kind === "others can write to") chmodSync(planted, 0o777);
      if (kind === "another user owns") chownSync(planted, 12345, 12345);
      expect([exec(["planted"]).status, exec(["hello"]).stdout, where() === name]).toEqual([
        1,
        "Hello, world\n",
        false,
      ]);
    },
  );
});
