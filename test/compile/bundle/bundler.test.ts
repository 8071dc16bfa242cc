import { expect, test } from "vitest";
import { kit } from "../../support/packages.js";
import { runWithPackages } from "../../support/pages.js";

test("a licence that each file of a package has is in the bundle once", async (context) => {
  const licence = "/** @license Free as air */";
  const files = { "index.js": `${licence} import "./b.js"; ${licence} window.n++`, "b.js": `${licence} window.n = 6` };
  const { result, code } = await runWithPackages(context, 'import "kit"; window.result = window.n', kit(files));
  expect([result, code.split("Free as air").length - 1]).toEqual([7, 1]);
});
