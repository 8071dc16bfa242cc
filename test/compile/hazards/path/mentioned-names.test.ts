import { expect, test } from "vitest";
import { expectResult } from "../../../support/pages.js";
import { compile } from "../../../support/project.js";
import { registered } from "../../../support/public.js";
import { modules } from "../../../support/small-sites.js";

test("a message that names a module does not split the bundle", async () => {
  const { pack } = await compile({
    "index.html": modules("a.js"),
    "a.js": 'import { List } from "./shapes/List.js"; if (!List) throw new Error("Pass a `shapes/List.js` here");',
    "shapes/List.js": "export const List = window.list;",
  });
  expect([pack.list(), registered(pack).name("site", "a.js")]).toEqual([
    ["a.js", "index.html"],
    expect.stringMatching(/^\/asset\/\w{16}\.js$/),
  ]);
});

test("a script that is found by its name", (context) =>
  expectResult(context, "x", {
    "index.html": '<!doctype html><script src="list.js" id="x"></script><script src="find.js"></script>',
    "list.js": "var a;",
    "find.js":
      'function find(name) { return [...document.scripts].find((s) => s.src.endsWith(name)) } window.result = find("list.js").id;',
  }));

test("a script that compares its own src", (context) =>
  expectResult(context, "same", {
    "index.html": '<!doctype html><script src="/c/a.js"></script>',
    "c/a.js": 'window.result = document.currentScript.getAttribute("src") === "/c/a.js" ? "same" : "other";',
  }));
