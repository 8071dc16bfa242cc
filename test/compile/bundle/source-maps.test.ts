import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { expect, test } from "vitest";
import { compile } from "../../support/project.js";
import { registered } from "../../support/public.js";

test("--debug is readable, and has source maps", async () => {
  const { pack } = await compile(
    { "a.ts": "export const longName: number = 1;", "s.scss": "a { b { c: d } }" },
    { debug: true },
  );
  expect(pack.list()).toEqual(["a.js", "a.js.map", "s.css", "s.css.map"]);
  expect([pack.readText("a.js"), pack.readText("s.css")]).toEqual([
    expect.stringContaining("var longName = 1;"),
    expect.stringContaining("a b {\n  c: d;"),
  ]);
  expect(["a.js.map", "s.css.map"].map((path) => JSON.parse(pack.readText(path)).sources)).toEqual([
    ["a.ts"],
    ["s.scss"],
  ]);
});

test("a source map is right for the public form too", async () => {
  const source = 'const url = new URL("./some/long/way/to/a.bin", import.meta.url);\n\nalert(url);';
  const { pack } = await compile({ "a.js": source, "some/long/way/to/a.bin": "" }, { sourcemap: true });
  const names = registered(pack);
  for (const [files, code] of [
    [pack, pack.readText("a.js")],
    [names, names.readText(names.name("site", "a.js"))],
  ]) {
    const map = new TraceMap(files.readText(/sourceMappingURL=(\S+)/.exec(code)[1]));
    expect(originalPositionFor(map, { line: 1, column: code.indexOf("alert") })).toMatchObject({
      source: "a.js",
      line: 3,
      column: 0,
    });
  }
});
