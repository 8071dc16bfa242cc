import { expect, test } from "vitest";
import { compile } from "../../support/project.js";

test("a package's script in RequireJS's paths is packed, and a folder there is a warning", async () => {
  const { pack, warnings } = await compile({
    "index.html": '<script src="js/main.js"></script>',
    "js/main.js": `require.config({ paths: { lib: "../node_modules/lib/lib", own: "own", far: "https://example.com/far",
      kit: "../node_modules/kit" } });`,
    "js/own/a.js": "define({})",
    "node_modules/lib/lib.js": "define({})",
    "node_modules/lib/other.js": "define({})",
    "node_modules/kit/a.js": "define({})",
  });
  expect(pack.list().filter((path) => path.startsWith("node_modules/"))).toEqual(["node_modules/lib/lib.js"]);
  expect(warnings).toEqual([expect.stringMatching(/^web\/js\/main\.js:2: .* \.\.\/node_modules\/kit, /)]);
});
