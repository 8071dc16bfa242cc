import { expect, test } from "vitest";
import { build, evaluate, project, read, write } from "../../support/project.js";

test.for([[["dev", "!dev"]], [["!dev", "dev"]]])(
  "%s make #site live under the dev condition, and change nothing else",
  ([tags]) => {
    const manifest = '{\r\n\t"type": "module",\r\n\t"files": ["a",  "b"]\r\n}\r\n';
    const dir = project({ "package.json": manifest, "web/a.txt": "built" });
    for (const tag of tags)
      build(dir, [
        "web",
        "-e",
        "-p",
        "site",
        "-t",
        tag,
        ...(tag === "dev" ? ["-d", "-o", "gen/live.js"] : ["-o", "gen/site.js"]),
      ]);
    write(dir, { "web/a.txt": "edited" });
    const code = 'console.log((await import("#site")).Assets.readText("a.txt"))';
    expect([evaluate(dir, code), evaluate(dir, code, ["-C", "dev"])]).toEqual(["built", "edited"]);
    const imports =
      '"imports": {\r\n\t\t"#site": {\r\n\t\t\t"dev": "./gen/live.js",\r\n\t\t\t"default": "./gen/site.js"\r\n\t\t}\r\n\t}';
    expect(read(dir, "package.json").toString()).toBe(manifest.replace('"b"]', `"b"],\r\n\t${imports}`));
  },
);

test.for([
  ["./out/site.js", "./out/site.js"],
  ["./out/other.js", "./src/site.ts"],
  ["./src/site.js", "./src/site.ts"],
])("for src/site.ts, the mapping %s becomes %s", ([before, after]) => {
  const dir = project({ "package.json": JSON.stringify({ imports: { "#site": before } }), "web/a.txt": "" });
  build(dir, "web -e -p site -t !dev -o src/site.ts");
  const mapping = JSON.parse(read(dir, "package.json")).imports["#site"];
  expect(mapping.default ?? mapping).toBe(after);
});

test.for([[["dev", "dev,test"]], [["dev,test", "dev"]]])("%j each keep their module, and pass --check", ([tags]) => {
  const dir = project({ "web/a.txt": "" });
  for (const more of ["", " --check"])
    for (const tag of tags) build(dir, `web -e -p s -t ${tag} -o ${tag.split(",").at(-1)}.js${more}`);
  expect(JSON.parse(read(dir, "package.json")).imports).toEqual({
    "#s": { dev: { test: "./test.js", default: "./dev.js" } },
  });
});

test("several tags must all hold, and other entries stay", () => {
  const dir = project({
    "package.json": '{"type":"module","imports":{"#other":"./o.js","#Assets":"./old.js"}}',
    "web/a.txt": "",
  });
  build(dir, "web -e -o new.js -t a -t !b");
  const resolved = [[], ["a"], ["b"], ["a", "b"]].map((set) =>
    evaluate(
      dir,
      'console.log(import.meta.resolve("#Assets").slice(-6))',
      set.flatMap((name) => ["-C", name]),
    ),
  );
  expect([resolved, JSON.parse(read(dir, "package.json")).imports["#other"]]).toEqual([
    ["old.js", "new.js", "old.js", "old.js"],
    "./o.js",
  ]);
});
