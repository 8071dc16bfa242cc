import { describe, expect, test } from "vitest";
import { MemoryFS } from "zassets";
import { Compiler, cssRefiner, generate } from "zassets/compile";
import { compile, project, read, write } from "../../support/project.js";

test("a refiner that continues is followed by the minifier, and its glob notices a new file", async () => {
  const dir = project({ "web/all.css": "", "web/_parts/a.css": "a { top: 0 }" });
  const join = {
    name: "join",
    version: "1",
    continues: true,
    matches: (path) => path === "all.css",
    refine: (_, { glob, read }) => Buffer.concat(glob("./_parts/*.css").map(read)),
  };
  const made = () =>
    generate({ cwd: dir, inputs: ["web"], refine: true, refiners: [join], output: "dist" }).then(() =>
      String(read(dir, "dist/all.css")),
    );
  expect(await made()).toBe("a{top:0}\n");
  write(dir, { "web/_parts/b.css": "b { left: 0 }" });
  expect(await made()).toBe("a{top:0}b{left:0}\n");
});

describe("users' refiners", () => {
  const shout = {
    name: "shout",
    matches: (path) => /\.(txt|css)$/.test(path),
    rename: (path) => `${path}.loud`,
    refine: ({ bytes }, { read }) => Buffer.from(`${bytes}${read("_mark")}`.toUpperCase()),
  };

  test("they come before the defaults, may rename, and read other files", async () => {
    const { pack } = await compile({ "a.css": "a { }", "d/b.txt": "b", _mark: "!" }, { refiners: [shout] });
    expect(pack.list().map((path) => [path, pack.readText(path)])).toEqual([
      ["a.css.loud", "A { }!"],
      ["d/b.txt.loud", "B!"],
    ]);
  });

  test("a module imports what one makes", async () => {
    const lines = {
      name: "lines",
      matches: (path) => path.endsWith(".lines"),
      rename: (path) => `${path}.json`,
      refine: ({ bytes }) => Buffer.from(JSON.stringify(`${bytes}`.split("\n"))),
    };
    const { pack } = await compile(
      { "a.js": 'import all from "./_x.lines"; console.log(all);', "_x.lines": "p\nq" },
      { refiners: [lines] },
    );
    expect(pack.readText("a.js")).toContain('["p","q"]');
  });

  test("a failure names the file and the refiner", async () => {
    await expect(compile({ "a.txt": "" }, { refiners: [shout] })).rejects.toThrow(
      /web\/a\.txt: the refiner "shout" failed: _mark: no such file/,
    );
  });

  test("a default refiner can be used alone", async () => {
    const pack = await new Compiler({ refiners: [cssRefiner()], cache: false }).compile(
      new MemoryFS({ "a.css": "a { top: 0px }", "b.js": "a  =  1" }),
    );
    expect([pack.readText("a.css"), pack.readText("b.js")]).toEqual(["a{top:0}\n", "a  =  1"]);
  });
});
