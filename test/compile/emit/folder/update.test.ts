import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { build, CLI, filesIn, folder, pause, read, start, write, zassets } from "../../../support/project.js";

const release = (text) =>
  Object.fromEntries(
    Array.from({ length: 300 }, (_, index) => [`web/d${index % 7}/f${index}.txt`, `${text} ${index}\n`.repeat(200)]),
  );
const launch = (dir, args) => spawn(process.execPath, [CLI, ...args.split(" ")], { cwd: dir, stdio: "ignore" });
const visible = (dir) => filesIn(dir).filter((path) => !/(?:^|\/)\./.test(path));

test("files that an app saves into the output during a build all stay", async () => {
  const dir = folder({ ...release("one"), "public/uploads/first": "" });
  build(dir, "web -o public");
  write(dir, release("two"));
  const child = launch(dir, "web -o public");
  let saved = 1;
  for (; child.exitCode === null; await pause(1)) write(dir, { [`public/uploads/${saved++}`]: "mine" });
  expect([child.exitCode, readdirSync(join(dir, "public/uploads")).length]).toEqual([0, saved]);
});

test("outputs inside another, built at the same time, are there afterwards", async () => {
  const dir = folder({ ...release("one"), "manual/a.txt": "a" });
  build(dir, "web -o public");
  write(dir, release("two"));
  const outer = launch(dir, "web -o public");
  let inner = 0;
  // The outer build is held again and again, so that an inner one falls into each of its steps.
  for (; outer.exitCode === null; await pause(10)) {
    outer.kill("SIGSTOP");
    const { status } = zassets(dir, `manual -o public/docs${inner++}`);
    outer.kill("SIGCONT");
    expect(status).toBe(0);
  }
  expect([outer.exitCode, visible(join(dir, "public")).length]).toEqual([0, 300 + inner]);
});

test("a server whose working directory is the output sees the new files", async () => {
  const dir = folder({ "web/a.txt": "old" });
  build(dir, "web -o dist");
  const code =
    'console.log("ready"); process.stdin.on("data", () => console.log("has", fs.readFileSync("a.txt", "utf8")))';
  const server = start(process.execPath, ["-e", code], join(dir, "dist"));
  await server.said(/ready/);
  write(dir, { "web/a.txt": "new" });
  build(dir, "web -o dist");
  server.child.stdin.write("\n");
  expect(await server.said(/has \w+/)).toBe("has new");
});

test("through any mix of builds, kills and the user's writes, the user's files stay and every file is whole", async () => {
  const names = ["a.txt", "b.html", "d/c.txt", "d/e/f.txt", "g/h.txt"];
  const sources = fc.subarray(names, { minLength: 1 });
  const step = fc.oneof(
    fc.record({ build: sources }),
    fc.record({ build: sources, killAfter: fc.nat(12) }),
    fc.record({ save: fc.constantFrom("mine.txt", "d/mine.txt", "d/e/mine.txt", "g/mine.txt", ...names) }),
  );
  let killed = 0;
  const check = async (steps) => {
    const dir = folder();
    const out = join(dir, "out");
    mkdirSync(out);
    const mine = new Map();
    for (const [index, { build: wanted, killAfter, save }] of [...steps, { build: ["a.txt"] }].entries()) {
      if (save) {
        mine.set(save, `mine ${index}`);
        write(out, { [save]: mine.get(save) });
        continue;
      }
      // A source with the name of a file of the user's replaces it by design, with a warning.
      const paths = [
        ...wanted.filter((name) => !mine.has(name)),
        ...Array.from({ length: 20 }, (_, at) => `v${index % 2}/${at}.txt`),
      ];
      const text = `${`build ${index} `.repeat(2000)}end`;
      rmSync(join(dir, "web"), { recursive: true, force: true });
      write(join(dir, "web"), Object.fromEntries(paths.map((path) => [path, text])));
      const child = launch(dir, "web -o out --no-cache");
      const closed = once(child, "close");
      if (killAfter !== undefined) {
        const isWriting = () =>
          [out, join(out, ".zassets")].some(
            (each) => existsSync(each) && readdirSync(each).some((name) => name.includes(`-${child.pid}-`)),
          );
        while (child.exitCode === null && !isWriting()) await pause(0);
        await pause(killAfter);
        child.kill("SIGKILL");
      }
      const [code, signal] = await closed;
      if (signal) killed++;
      for (const [path, saved] of mine) expect(String(read(out, path))).toBe(saved);
      const built = visible(out).filter((path) => !mine.has(path));
      for (const path of built) expect(String(read(out, path))).toMatch(/^build .* end$/);
      if (killAfter !== undefined) continue;
      expect([code, built]).toEqual([0, paths.sort()]);
      expect(filesIn(out).filter((path) => !visible(out).includes(path))).toEqual([".zassets/written.json"]);
      expect(statSync(join(out, paths[0])).size).toBe(text.length);
    }
  };
  await fc.assert(fc.asyncProperty(fc.array(step, { minLength: 4, maxLength: 8 }), check), {
    seed: 11,
    numRuns: 12,
    endOnFailure: true,
  });
  expect(killed).toBeGreaterThan(0);
});
