import { expect, test } from "vitest";
import { linked, UNREFINED } from "../../support/public.js";

test("scripts and SVG get bare names, and strings stay strings", async () => {
  const js = `import"./b.js";export*from'/b.js';import("./b.js?v=1");new URL("f.bin",import.meta.url);x='import "./b.js"';/*import("./c.js")*/`;
  const svg =
    '<svg xmlns="http://www.w3.org/2000/svg"><image href="f.bin"/><use href="#a"/><g fill="url(f.bin#p)"/></svg>';
  const { shown, warnings } = await linked({ "a.js": js, "b.js": "export {}", "f.bin": "", "i.svg": svg }, UNREFINED);
  expect(await shown("a.js")).toBe(
    `import"./«b.js»";export*from'./«b.js»';import("./«b.js»?v=1");new URL("«f.bin»",import.meta.url);x='import "./b.js"';/*import("./c.js")*/`,
  );
  expect([await shown("i.svg"), warnings]).toEqual([svg.replaceAll("f.bin", "«f.bin»"), []]);
});
