import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { randomFrom } from "../../fuzz/targets.js";
import { noise } from "../../support/images.js";
import { build, CLI, folder, pause, read, run, write } from "../../support/project.js";

test.for(["p.zip", "p.js"])(
  "a build of %s that is killed leaves the old output or the new, and the next is right",
  async (output) => {
    const version = (seed) =>
      Object.fromEntries(
        Array.from({ length: 40 }, (_, index) => [`web/f${index}.txt`, noise(100_000, seed + index).toString("hex")]),
      );
    const dir = folder(version(100));
    const args = ["web", "-o", output, "--no-brotli", "--cache-dir", "cache", ...(output === "p.js" ? ["-e"] : [])];
    const state = () => read(dir, output).toString("latin1");
    build(dir, args);
    const before = state();
    write(dir, version(200));
    const random = randomFrom(3);
    const [states, signals] = [[], []];
    for (let attempt = 0; attempt < 5; attempt++) {
      write(dir, { [output]: Buffer.from(before, "latin1") });
      const child = spawn(process.execPath, [CLI, ...args], { cwd: dir });
      const closed = once(child, "close");
      // It is killed soon after it has begun to write.
      while (child.exitCode === null && !readdirSync(dir).some((name) => name.includes(`-${child.pid}-`)))
        await pause(1);
      await pause(random(attempt * 16));
      child.kill("SIGKILL");
      signals.push((await closed)[1]);
      states.push(state());
    }
    build(dir, args);
    const after = state();
    build(dir, [...args, "--no-cache", "--check"]);
    expect([after === before, signals]).toEqual([false, expect.arrayContaining(["SIGKILL"])]);
    expect(states.filter((each) => each !== before && each !== after)).toHaveLength(0);
    expect(readdirSync(dir).filter((name) => name.startsWith("."))).toEqual([]);
  },
);

test.for(["p.zip", "dist"])("a build of %s that runs out of room says so, and leaves the old output", (output) => {
  const dir = folder({ "web/a.bin": "old" });
  build(dir, `web -o ${output}`);
  const file = output === "dist" ? "dist/a.bin" : output;
  const before = read(dir, file);
  write(dir, { "web/a.bin": noise(900_000) });
  // A limit on file size fails a write partway, as a full disk does.
  const result = run(
    "sh",
    ["-c", `trap "" XFSZ; ulimit -f 100; exec "${process.execPath}" "${CLI}" web -o ${output}`],
    dir,
  );
  expect(result).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(new RegExp(`^error: .*${output}.*: cannot write \\(EFBIG\\)[^\\n]*\\n$`)),
  });
  expect([read(dir, file), readdirSync(dir).filter((name) => name.startsWith("."))]).toEqual([before, []]);
  build(dir, `web -o ${output}`);
  expect(read(dir, file).length).toBeGreaterThanOrEqual(900_000);
});
