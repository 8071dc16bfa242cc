import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { build, folder, project, run } from "../../support/project.js";

const MAIN = `import { fork } from "node:child_process";
import cluster from "node:cluster";
import { once } from "node:events";
import { rmSync } from "node:fs";
import { Store } from "zassets";
import old from "old";

const [command, ...args]: string[] = process.argv.slice(2);
await new Promise((resolve) => setTimeout(resolve, 1));
if (command === "fork") console.log("main", (await once(fork(args[0]!, ["x"]), "message"))[0]);
else if (command === "cluster") cluster.isPrimary ? cluster.fork() : (console.log("worker", args), process.exit());
else if (command === "throw") throw new Error("thrown");
else if (command === "vanish") rmSync(process.execPath), console.log(Store.fromExecutable().readText("a.txt"));
else console.log(JSON.stringify([process.argv.slice(2), Store.fromExecutable().readText("a.txt"), old]));
export const unused = 1;
`;

describe("an executable, alone in a folder and with an empty environment", () => {
  let app;
  let cwd;
  beforeAll(() => {
    const dir = project({
      "main.ts": MAIN,
      "web/a.txt": "packed",
      "node_modules/old/package.json": "{}",
      "node_modules/old/index.js": 'sloppy = require("path").basename("a/b"); module.exports = sloppy;',
    });
    build(dir, "exe main.ts --out app web");
    cwd = folder({
      "job.js": "process.send(process.argv.slice(2)); process.disconnect();",
      "job.mjs": 'await 0; process.send("module"); process.disconnect();',
    });
    app = join(cwd, "app");
    copyFileSync(join(dir, "app"), app);
  });
  const exec = (...args) => run("/usr/bin/env", ["-i", app, ...args], cwd, { timeout: 30_000 });

  test("gets every argument, its pack and its CommonJS dependencies", () => {
    const args = ["--version", "-e", "--", "--inspect", "", "a b"];
    expect(exec(...args)).toMatchObject({
      status: 0,
      stderr: "",
      stdout: `${JSON.stringify([args, "packed", "b"])}\n`,
    });
  });

  test("runs a forked job, and not itself again", () => {
    expect([exec("fork", "job.js").stdout, exec("fork", "job.mjs").stdout]).toEqual([
      "main [ 'x' ]\n",
      "main module\n",
    ]);
    expect(exec("fork", "gone.js")).toMatchObject({
      status: 1,
      stdout: "",
      stderr: expect.stringContaining("gone.js: fork() needs this module on disk"),
    });
    expect(exec("cluster", "y").stdout).toBe("worker [ 'y' ]\n");
  });

  test("fails as a module does", () => {
    const { status, stderr } = exec("throw");
    expect([status, stderr.includes("Error: thrown"), stderr.length < 2000]).toEqual([1, true, true]);
  });

  test.runIf(process.platform === "linux")("reads its pack after its file is gone", () => {
    expect(exec("vanish").stdout).toBe("packed\n");
  });
});
