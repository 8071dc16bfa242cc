import { join } from "node:path";
import { expect, test } from "vitest";
import { fileServer } from "zassets";
import { answerTo, listen } from "../../support/http.js";
import { ASTRO_SITE } from "../../support/prebuilt-site.js";
import { build, compile, filesIn, project, textsOf, under, zassets } from "../../support/project.js";
import { registered } from "../../support/public.js";

const IMMUTABLE = "public, max-age=31536000, immutable";

test("a prebuilt pack keeps every byte, under its base, with clean URLs and a 404 page", async () => {
  const { pack, warnings } = await compile(ASTRO_SITE, { refine: false, prebuilt: true, base: "/docs" });
  expect([textsOf(pack), warnings]).toEqual([ASTRO_SITE, []]);
  const names = registered(pack);
  expect(names.name("site", "_astro/app.B1x.js")).toBe("/docs/_astro/app.B1x.js");
  for (const handler of [names.site("site"), fileServer(pack)]) {
    const origin = await listen(handler);
    const paths = ["/docs/about", "/docs/about/", "/docs/_astro/app.B1x.js", "/docs/logo-a1b2c3d4.svg", "/docs/none"];
    expect(await Promise.all(paths.map((path) => answerTo(origin + path)))).toEqual([
      [200, "no-cache", "about"],
      [301, "../about", ""],
      [200, IMMUTABLE, "export const  a = 1;"],
      [200, "no-cache", "<svg/>"],
      [404, "no-cache", "lost"],
    ]);
  }
  expect((await answerTo(`${await listen(names.handler)}/docs/_astro/app.B1x.js`))[1]).toBe(IMMUTABLE);
  const withNext = await listen((req, res) => names.site("site")(req, res, () => res.end("next")));
  expect((await answerTo(`${withNext}/docs/none`))[2]).toBe("next");
});

test("the command counts immutable files, and suggests --prebuilt, --base and --immutable", () => {
  const dir = project({ ...under("out", ASTRO_SITE), "plain/a-1234abcd.js": "" });
  expect(build(dir, "out -o p.zip").stderr).toMatch(/output of Astro.*--prebuilt/);
  expect(build(dir, "out --prebuilt -o p.zip").stderr).toContain("Give --base /docs/");
  expect(build(dir, "plain --prebuilt -o p.zip").stderr).toMatch(/--immutable.*\n.*0 immutable/);
  expect(build(dir, "out --prebuilt --base /docs/ --immutable *.svg --sum md5 --strict -o p.zip").stderr).toContain(
    "2 immutable",
  );
  build(dir, "verify p.zip --strict");
  build(dir, "publish p.zip --site --to www");
  expect(filesIn(join(dir, "www/docs")).filter((name) => !/\.(?:gz|br)$/.test(name))).toEqual(
    [...Object.keys(ASTRO_SITE), "sum.md5"].sort(),
  );
  expect(zassets(dir, "out --prebuilt --refine -o p.zip").status).toBe(2);
});
