import { expect, test } from "vitest";
import { hasManyLookalikes } from "../../../../compile/refine/css/lookalikes.js";
import { compile, times } from "../../../support/project.js";
import { lookalikes } from "../../../support/sheets.js";

test("3,000 rules that differ only in names and URLs are many, and 1,000, or rules that differ otherwise, are not", () => {
  const unlike = times(3000, (index) => `.i${index} { top: ${index}px }\n`);
  expect([lookalikes(3000), lookalikes(1000), unlike].map(hasManyLookalikes)).toEqual([true, false, false]);
});

test.for([{}, { "main.js": 'import "./main.css";' }])("such a sheet is still minified (%j)", async (more) => {
  const { pack } = await compile({ "main.css": lookalikes(3000), "i.gif": "", ...more });
  expect(pack.readText("main.css").match(/\.i\d+\{background:url\(i\.gif\?\d+\)\}/g)).toHaveLength(3000);
});
