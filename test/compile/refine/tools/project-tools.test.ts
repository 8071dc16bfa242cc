import { expect, test } from "vitest";
import { build, packIn, project, under, write, zassets } from "../../../support/project.js";
import { appends, postcssWith, TAILWIND } from "../../../support/sheets.js";
import { settled, soon, watching } from "../../../support/watching.js";

test("with no cache, a watching build runs a project's tools at every rebuild", async () => {
  const files = { "web/a.css": "a { top: 0 }", "web/m.js": 'import "./a.css";', "web/note.txt": "first" };
  const config = `module.exports = { plugins: [${appends("Date.now()")}] };`;
  const dir = await settled(project({ ...files, "postcss.config.cjs": config }, ["postcss"]));
  const { live } = await watching(dir, { refine: true, cache: false });
  const before = [live.readText("a.css"), live.readText("m.css")];
  write(dir, { "web/note.txt": "second" });
  await soon(() => live.readText("note.txt")).toBe("second");
  for (const sheet of ["a.css", "m.css"]) expect(before).not.toContain(live.readText(sheet));
});

test.for(['console.log("banner")', 'require("fs").writeSync(1, "banner")'])(
  "%s in a plugin goes to standard error",
  (code) => {
    const files = {
      "web/a.css": '@import "tailwindcss/utilities"; @plugin "../p.cjs";',
      "p.cjs": `${code}; module.exports = () => {};`,
    };
    const { stdout, stderr } = build(project(files, TAILWIND), "web --refine --json -o p.zip");
    expect([JSON.parse(stdout).files, stderr]).toEqual([1, expect.stringContaining("banner")]);
  },
);

test("a plugin's crash just after a sheet is reported, and gives no sheet the result of another", () => {
  const plugin =
    '{ postcssPlugin: "p", OnceExit(root) { if (root.first.selector === "a") process.nextTick(() => null.x) } }';
  const dir = project({
    ...postcssWith(plugin),
    ...under("web", { "a.css": "a { top: 0 }", "b.css": "b { top: 0 }", "c.css": "i { top: 0 }" }),
  });
  expect(zassets(dir, "web --refine -o p.zip").stderr).toContain("PostCSS: Cannot read properties");
  const pack = packIn(dir);
  expect(["a", "b", "c"].map((name) => pack.readText(`${name}.css`).trim())).toEqual([
    "a{top:0}",
    "b{top:0}",
    "i{top:0}",
  ]);
});
