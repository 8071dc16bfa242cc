import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { PublicFS } from "zassets";
import { build, filesIn, folder, packIn, project, read, under, write, zassets } from "../../support/project.js";

vi.stubEnv("ZASSETS_UNPACK_DIR", folder());

test("templates keep their bytes, and nothing gives them out, also from inside an input", () => {
  const files = {
    "_a.html": "<p>  SECRET <a href='b.html'></a>",
    "b.html": "SECRET\r\n",
    "c.bin": Buffer.from([0, 255]),
  };
  const dir = project({
    ...under("web/views", { ...files, ".env": "a" }),
    "web/index.html": '<a href="views/b.html"></a>',
  });
  build(dir, "web --views web/views --refine --sum xxh64 -o p.zip");
  const pack = packIn(dir);
  const { views } = new PublicFS().app(pack);
  expect(Object.fromEntries(readdirSync(views).map((name) => [name, read(views, name)]))).toEqual(
    Object.fromEntries(Object.entries(files).map(([name, data]) => [name, Buffer.from(data)])),
  );
  build(dir, "verify p.zip --strict");
  for (const command of [
    "publish p.zip --site --folders --to out/cdn",
    "extract p.zip out/files",
    "web --views web/views -o out/folder",
  ])
    build(dir, command);
  expect(pack.list()).toEqual(["index.html", "sum.xxh64"]);
  const written = filesIn(join(dir, "out"));
  expect(written).toEqual(expect.arrayContaining(["cdn/index.html", "files/index.html", "folder/index.html"]));
  expect(written.filter((path) => /SECRET|_a\.html/.test(read(dir, "out", path)))).toEqual([]);
});

test("an edited template is packed again, and a folder that holds an input is refused", () => {
  const dir = project({ "web/a.txt": "", "views/a.ejs": "one" });
  build(dir, "web --views views -o p.zip");
  expect(zassets(dir, "web --views views -o p.zip --check").status).toBe(0);
  write(dir, { "views/b.ejs": "two" });
  expect(zassets(dir, "web --views views -o p.zip --check").status).toBe(1);
  expect(zassets(dir, "web --views . -o p.zip").stderr).toContain("templates are private");
});
