import { describe, expect, test } from "vitest";
import { kit, pkg } from "../../../support/packages.js";
import { runWithPackages } from "../../../support/pages.js";

describe("what a browser field sets to false is an empty module", () => {
  const FOR_NODE = 'global.ran = true; module.exports = require("util").inspect; require("not-installed");';
  const MAIN = 'import got from "kit"; window.result = [got, "ran" in window]';

  test.for([
    ["./n.js", "./n.js", "n.js"],
    ["./n.js", "./n", "n.js"],
    ["./n.inspect.js", "./n.inspect", "n.inspect.js"],
    ["./n", "./n", "n.js"],
    ["lib/n.js", "./lib/n.js", "lib/n.js"],
    ["./n/index.js", "./n", "n/index.js"],
    ["./n.node", "./n.node", "n.node"],
    ["./n.js", "./n.js", "other.js"],
  ])("%s, required as %s, beside %s", async ([key, specifier, file], context) => {
    const files = { "index.js": `module.exports = require("${specifier}")`, [file]: FOR_NODE };
    expect((await runWithPackages(context, MAIN, kit(files, { browser: { [key]: false } }))).result).toEqual([
      {},
      false,
    ]);
  });

  test.for(["server", "fs", "absent"])("the package %s", async (name, context) => {
    const outside = {
      ...kit(
        { "index.js": `import all, { a } from "${name}"; export default a ?? all` },
        { browser: { [name]: false } },
      ),
      ...pkg("server", {}, { "index.js": FOR_NODE }),
    };
    expect((await runWithPackages(context, MAIN, outside)).result).toEqual([{}, false]);
  });

  test("but only for the package that says so", async (context) => {
    const outside = {
      ...kit({ "index.js": 'module.exports = require("other")' }, { browser: { other: false } }),
      ...pkg("other", {}, { "index.js": "module.exports = global.Number('7')" }),
    };
    const main = 'import a from "kit"; import b from "other"; window.result = [a, b]';
    expect((await runWithPackages(context, main, outside)).result).toEqual([{}, 7]);
  });

  test("and no file of a like name", async (context) => {
    const files = { "index.js": 'module.exports = require("./n.jsx")', "n.jsx": "module.exports = global.Number('7')" };
    expect((await runWithPackages(context, MAIN, kit(files, { browser: { "./n.js": false } }))).result).toEqual([
      7,
      false,
    ]);
  });
});
