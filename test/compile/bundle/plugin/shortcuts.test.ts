import { describe, expect, test } from "vitest";
import { openSite, resultOf } from "../../../support/browser.js";
import { kit, pkg } from "../../../support/packages.js";
import { pageOf, runWithPackages } from "../../../support/pages.js";

describe("a module that a package exports as one name, as zod does, is shaken", () => {
  const PARTS = {
    "all.js": 'export * from "./parts.js"; window.order.push("all");',
    "parts.js": 'export const used = () => 7; export const other = () => "not needed"; window.order = ["parts"];',
  };
  const zod = (entry, manifest) =>
    kit({ ...PARTS, "index.js": `${entry}; export const n = 1; window.order.push("entry");` }, manifest);
  const BY_IMPORT = 'import * as z from "./all.js"; export { z, z as default }';
  const RESULT = "window.result = [z.used(), window.order]";

  test.for([
    [BY_IMPORT, 'import { z } from "kit"', "main.js"],
    [BY_IMPORT, 'import z from "kit"', "main.js"],
    [BY_IMPORT, '/* é😀 */ import { n, z } from "kit"; window.n = n', "main.js"],
    [BY_IMPORT, 'import { type T, z } from "kit"; let a: z.Type<T>', "main.ts"],
    ['export * as all from "./all.js"', 'import { all as z } from "kit"', "main.js"],
  ])("%s; %s", async ([entry, statement, name], context) => {
    const { result, code } = await runWithPackages(
      context,
      `${statement}\n${RESULT}`,
      zod(entry, { sideEffects: false }),
      {
        name,
      },
    );
    expect(result).toEqual([7, ["parts", "all", "entry"]]);
    expect(code).not.toContain("not needed");
  });

  test("also where another package imports it", async (context) => {
    const user = pkg("user", {}, { "index.js": 'import { z } from "kit"; export default z.used()' });
    const main = 'import n from "user"; import { z } from "kit"; window.result = n + z.used()';
    const { result, code } = await runWithPackages(context, main, { ...zod(BY_IMPORT), ...user });
    expect(result).toBe(14);
    expect(code).not.toContain("not needed");
  });

  test.for([
    ["Object.keys(z).sort()", ["other", "used"]],
    ["[z.absent ?? 1]", [1]],
    ["(() => { try { z.used = 1 } catch { return 'read-only' } })()", "read-only"],
    ["(await import('kit')).z === z", true],
  ])("and %s is what it was", async ([expression, expected], context) => {
    const main = `import { z } from "kit"; window.result = ${expression}`;
    const files = { "index.html": pageOf("main.js"), "main.js": main };
    const site = await openSite(context, files, { outside: zod(BY_IMPORT) });
    expect([await resultOf(site), site.warnings]).toEqual([expected, []]);
  });
});
