import { expect, test } from "vitest";
import { openSite, resultOf } from "../../support/browser.js";
import { kit } from "../../support/packages.js";
import { BLUE, COLOUR_IN_PAGE, expectResult, inlineModule, pageWith } from "../../support/pages.js";
import { packed, project } from "../../support/project.js";
import { styledPage } from "../../support/sheets.js";

test.for([
  ["import.meta.env.MODE", "production"],
  ["import.meta.env.VITE_API", "/v2"],
  ["process.env.NODE_ENV", "production"],
  ["process.env.RELEASE", "r1"],
])("an inline module reads %s", async ([code, value], context) => {
  const options = { outside: { ".env": "VITE_API=/v2" }, define: { "process.env.RELEASE": '"r1"' } };
  const body = inlineModule(`window.result = ${code};`) + inlineModule("window.plain = 1;");
  const site = await openSite(context, { "index.html": pageWith("", body) }, options);
  expect([await resultOf(site), site.pack.readText("index.html").includes("plain")]).toEqual([value, true]);
});

test("an inline module that imports a package", (context) =>
  expectResult(
    context,
    [5, BLUE],
    {
      "index.html": `<!doctype html><p>a</p><script type="module">import { n } from "kit"; window.result = [n, ${COLOUR_IN_PAGE}];</script>`,
    },
    kit({ "index.js": 'import "./a.css"; export const n = 5;', "a.css": "p { color: blue }" }),
  ));

test("an inline module that imports a sheet as browsers do stays in its page", async () => {
  const page = styledPage('<script type="module">import a from "./a.css" with { type: "css" }; self.a = a</script>');
  const pack = await packed(project({ "web/index.html": page, "web/a.css": "p { top: 0 }" }));
  expect(pack.readText("index.html")).toMatch(/import \w+ from\s*"\.\/a\.css"\s*with/);
});
