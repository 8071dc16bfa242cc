import { expect, test } from "vitest";
import { compile } from "../../support/project.js";
import { blobs, linked } from "../../support/public.js";

test("a url() in a partial is found beside the partial, or else beside the compiled sheet", async () => {
  const files = {
    "a.scss": '@use "lib/f"; @use "other/g";',
    "lib/_f.scss": "f { b: url(./f.woff2); c: url(top.gif) }",
    "other/_g.scss": "g { b: url(./f.woff2) }",
  };
  const { shown } = await linked({ ...files, ...blobs("lib/f.woff2", "other/f.woff2", "f.woff2", "top.gif") });
  expect(await shown("a.css")).toBe("f{b:url(«lib/f.woff2»);c:url(«top.gif»)}g{b:url(«other/f.woff2»)}");
});

test("a sheet imports a package that is named after its own sheet", async () => {
  const { pack } = await compile(
    { "a.css": '@import "reset.css";' },
    { outside: { "node_modules/reset.css/reset.css": "a{top:0}" } },
  );
  expect(pack.readText("a.css")).toBe('@import"node_modules/reset.css/reset.css";\n');
});
