import { describe, expect, test } from "vitest";
import { kit } from "../../support/packages.js";
import { runWithPackages } from "../../support/pages.js";

describe("a package costs no hash", () => {
  test.for([
    ["reads its tag, as DOMPurify does", "const tag = document.currentScript; window.n = tag?.src ?? 7"],
    ["has a computed import", "window.load = (name) => import(name); window.n = 7"],
    ["reads its own URL", "window.url = import.meta.url; window.n = 7"],
    ["has a search that is dropped", "export const find = () => document.scripts[0].src.slice(9); window.n = 7"],
    [
      "compares the URLs of tags, as Prism does",
      "window.find = (url) => [...document.scripts].find((tag) => tag.src === url); window.n = 7",
    ],
    [
      "looks for a tag before it adds one, as React does",
      `window.has = (props) => document.querySelector('script[src="' + props.src.replace(/"/g, "") + '"]'); window.n = 7`,
    ],
    [
      "runs the scripts of new markup, as jQuery does",
      `(function () { function all(within, tag) { return within.getElementsByTagName(tag) }
        window.add = (node) => [...all(node, "script")].map((tag) => tag.src); window.tags = (node) => all(node, "*") })();
        window.n = 7`,
    ],
  ])("that %s", async ([, code], context) => {
    const { result } = await runWithPackages(
      context,
      'import "kit"; window.result = window.n',
      kit({ "index.js": code }),
    );
    expect(result).toBe(7);
  });

  test("that is jQuery itself", async (context) => {
    const main = 'import $ from "jquery"; window.result = $("<b>a</b>").text()';
    expect((await runWithPackages(context, main, {}, { packages: ["jquery"] })).result).toBe("a");
  });
});
