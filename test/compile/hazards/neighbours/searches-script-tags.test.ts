import { expect, test } from "vitest";
import { openSite, resultOf } from "../../../support/browser.js";
import { kit } from "../../../support/packages.js";
import { expectResult, pageOf } from "../../../support/pages.js";

test("a tag name in a variable", (context) =>
  expectResult(context, 1, {
    "index.html": '<!doctype html><script src="lib/load.js"></script>',
    "lib/more.js": "window.result = 1;",
    "lib/load.js":
      'var TAG = "script", all = document.getElementsByTagName(TAG), s = document.createElement(TAG); s.src = all[all.length - 1].src.replace(/[^/]*$/, "mo" + location.hash + "re.js"); document.head.append(s);',
  }));

test.for([
  "let url; for (const tags = document.getElementsByTagName('script'); !url; ) url = tags[0].src; export default url.replace(/[^/]+$/, 'a.txt')",
  "export default new URL('a.txt', document.querySelector('script').src)",
  "const { src } = [...document.scripts].find((tag) => /main/.test(tag.src)); export default src.slice(0, -7) + 'a.txt'",
  "const folderOf = (url) => url.substring(0, url.lastIndexOf('/')); export default folderOf(document.scripts[0].getAttribute('src')) + '/a.txt'",
])("a package finds the files beside the page's script with %s", async (code, context) => {
  const main = 'import url from "kit"; window.result = await (await fetch(url)).text()';
  const files = { "index.html": pageOf("js/main.js"), "js/main.js": main, "js/a.txt": "found" };
  const site = await openSite(context, files, { outside: kit({ "index.js": code }) });
  expect(await resultOf(site)).toBe("found");
});
