import { expect, test } from "vitest";
import { expectResult, pageOf } from "../../../support/pages.js";
import { compile } from "../../../support/project.js";

test("a script in a _ folder that computes a URL", (context) =>
  expectResult(context, 200, {
    "index.html": pageOf("_app/main.js"),
    "_app/page.js": "export const a = 1;",
    "_app/main.js":
      'const url = (name) => new URL(name, import.meta.url); window.result = (await fetch(url("./page" + location.hash + ".js"))).status;',
  }));

const NAME = 'const name = location.hash || "en";';
const IMPORTS = (folder, ending) => `${NAME} window.result = (await import(\`./${folder}\${name}${ending}\`)).default;`;
const FETCHES = `${NAME} window.result = await (await fetch(new URL(\`./\${name}.json\`, import.meta.url))).json();`;

test.for([
  ["a script in a _ folder", { "main.js": IMPORTS("_words/", ".ts"), "_words/en.ts": "export default 7 as number;" }],
  ["JSON in a _ folder", { "main.js": IMPORTS("_words/", ".json"), "_words/en.json": "7" }],
  [
    "a script beside an imported _ module",
    { "main.js": 'import "./_lib/a.js";', "_lib/a.js": IMPORTS("", ".js"), "_lib/en.js": "export default 7;" },
  ],
  [
    "JSON beside an imported _ module",
    { "main.js": 'import "./_lib/a.js";', "_lib/a.js": FETCHES, "_lib/en.json": "7" },
  ],
  [
    "a script beside a module outside the input",
    { "main.js": 'import "../shared/a.js";' },
    { "shared/a.js": IMPORTS("words/", ".js"), "shared/words/en.js": "export default 7;" },
  ],
  [
    "JSON beside a module outside the input",
    { "main.js": 'import "../shared/a.js";' },
    { "shared/a.js": FETCHES, "shared/en.json": "7" },
  ],
])("a computed name reaches %s", ([, files, outside], context) => expectResult(context, 7, files, outside));

test.for([
  ["a _ name", "./", { "_secret.json": "1" }, {}],
  ["a further _ name", "./_words/", { "_words/_secret.json": "1" }, {}],
  ["what is omitted", "./_words/", { "_words/secret.json": "1" }, { omit: "secret.json" }],
  ["the project's root", "../", {}, { outside: { "secret.json": "1" } }],
  ["the data behind a route", "../users/", {}, { outside: { "users/secret.json": "1" } }],
])("a computed URL does not bring in %s", async ([, folder, files, options]) => {
  const main = `fetch(new URL(\`${folder}\${location.hash}.json\`, import.meta.url));`;
  const { pack } = await compile({ "index.html": pageOf("main.js"), "main.js": main, ...files }, options);
  expect(pack.list()).toEqual(["index.html", "main.js"]);
});
