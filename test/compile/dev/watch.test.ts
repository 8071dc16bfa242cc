import { renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { publicName, publicUnregister } from "zassets";
import { folder, pause, read, write } from "../../support/project.js";
import { soon, watching } from "../../support/watching.js";

test("watch sees new, renamed and deleted files and folders, and atomic saves", async () => {
  const { dir, live } = await watching(folder({ "web/a.txt": "1" }));
  const contents = () =>
    live
      .list()
      .map((path) => `${path}=${live.readText(path)}`)
      .join();
  const at = (path) => join(dir, path);
  write(dir, { "web/new/deep/b.txt": "2" });
  await soon(contents).toBe("a.txt=1,new/deep/b.txt=2");
  renameSync(at("web/new"), at("web/moved"));
  await soon(contents).toBe("a.txt=1,moved/deep/b.txt=2");
  for (const text of ["3", "4"]) {
    write(dir, { "web/moved/deep/.swap": text });
    renameSync(at("web/moved/deep/.swap"), at("web/moved/deep/b.txt"));
    await soon(contents).toBe(`a.txt=1,moved/deep/b.txt=${text}`);
  }
  rmSync(at("web/moved"), { recursive: true });
  await soon(contents).toBe("a.txt=1");
  for (const wait of [0, 300]) {
    rmSync(at("web"), { recursive: true });
    await pause(wait);
    write(dir, { "web/c.txt": "5" });
    await soon(contents).toBe("c.txt=5");
    write(dir, { "web/c.txt": "6" });
    await soon(contents).toBe("c.txt=6");
  }
});

test("watch follows a partial outside the inputs, keeps the last good build through an error, and registers each", async () => {
  const files = { "web/a.scss": '@use "../lib/p";', "lib/_p.scss": "a { top: 1px }" };
  const { dir, live, errors, changes } = await watching(folder(files), { refine: true, public: true, package: "live" });
  onTestFinished(() => void publicUnregister("live"));
  const first = publicName("live", "a.css");
  write(dir, { "lib/_p.scss": '@use "more/q";' });
  await soon(() => errors).toEqual([expect.stringMatching(/^lib\/_p\.scss:1:1: .*Can't find stylesheet/)]);
  expect([live.readText("a.css"), publicName("live", "a.css")]).toEqual(["a{top:1px}\n", first]);
  write(dir, { "lib/more/_q.scss": "a { top: 2px }" });
  await soon(() => changes).toEqual([["a.css"]]);
  expect([live.readText("a.css"), live.error, publicName("live", "a.css") === first]).toEqual([
    "a{top:2px}\n",
    undefined,
    false,
  ]);
});

test("watch rejects when the first build fails", async () => {
  await expect(watching(folder({ "web/a.ts": "let = ;" }), { refine: true })).rejects.toThrow(/web\/a\.ts:1:/);
});

test("watch with an output runs each change through the refiners once", async () => {
  const dir = folder({ "web/a.txt": "one" });
  const seen = [];
  const refine = ({ bytes }) => seen.push(String(Buffer.from(bytes))) && bytes;
  const refiners = [{ name: "count", matches: () => true, refine }];
  const { live } = await watching(dir, { refine: true, refiners, cache: false, output: "out/" });
  expect([seen, String(read(dir, "out/a.txt")), live.readText("a.txt")]).toEqual([["one"], "one", "one"]);
});
