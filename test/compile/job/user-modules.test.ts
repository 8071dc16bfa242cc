import { join } from "node:path";
import { expect, test } from "vitest";
import { Store } from "zassets";
import { build, project, zassets } from "../../support/project.js";

test("--source takes an exported file system, loaded under the dev condition", () => {
  const dir = project({
    "package.json": '{"type":"module","imports":{"#files":{"dev":"./lib/files.ts"}}}',
    "lib/files.ts":
      'import { LocalFS } from "zassets"; export const Files: LocalFS = new LocalFS(new URL("web", import.meta.url).pathname);',
    "lib/web/a.scss": '@use "p";',
    "lib/web/_p.scss": "a { top: 0 }",
    "main.js": 'export { Files } from "#files";',
  });
  build(dir, "--source main.js#Files -r -o p.zip");
  expect(Store.fromArchive(join(dir, "p.zip")).readText("a.css")).toBe("a{top:0}\n");
  expect(zassets(dir, "--source main.js#File -o p.zip").stderr).toMatch(/no export "File"\. Did you mean Files\?/);
});
