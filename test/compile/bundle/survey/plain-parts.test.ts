import { expect, test } from "vitest";
import { MAIN_TAG } from "../../../support/pages.js";
import { compile } from "../../../support/project.js";

test.for(["_needy.js", "needy.js", "_more/needy.js"])(
  "lib/%s is not taken for one of the plain modules beside it",
  async (name) => {
    const { pack, warnings } = await compile({
      "index.html": MAIN_TAG,
      "main.js": 'import { a } from "./lib/a.js"; console.log(a);',
      "lib/a.js": `export { a } from "./${name}";`,
      [`lib/${name}`]: 'export const a = new URL("./_b.txt", import.meta.url);',
      [`lib/${name.replace(/[^/]+$/, "_b.txt")}`]: "b",
    });
    expect([pack.readText("main.js"), warnings]).toEqual([expect.stringMatching(/"\.\/lib\/(?:_more\/)?_b\.txt"/), []]);
  },
);
