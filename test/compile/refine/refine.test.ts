import { expect, test } from "vitest";
import { pageWith } from "../../support/pages.js";
import { compile, textsOf, times } from "../../support/project.js";

const RULE = ".poem { white-space: pre }";
const POEM = '<p class="poem">a   b</p>';
const linking = (href, body = POEM) => pageWith(`<link rel="stylesheet" href="${href}">`, body);

test.for([
  ["a linked sheet", "a   b", { "index.html": linking("a.css"), "a.css": RULE }],
  ["a sheet that only a reference brings in", "a   b", { "index.html": linking("_a.css"), "_a.css": RULE }],
  ["a sheet that no page reaches", "a b", { "index.html": linking("a.css"), "a.css": "", "old.css": RULE }],
  ["an entity in its class", "a   b", { "index.html": linking("a.css", POEM.replace("o", "&#111;")), "a.css": RULE }],
  [
    "an element that is not written",
    "a   b",
    { "index.html": linking("a.css", "<table><td>a   b</table>"), "a.css": "tbody tr { white-space: pre }" },
  ],
])("with %s, a page's text becomes %j", async ([, text, files]) => {
  expect((await compile(files)).pack.readText("index.html")).toContain(`>${text}<`);
});

test("threads make of many pages and long scripts what one does", async () => {
  const script = (n) =>
    times(3000, (line) => `function f${line}() { return fetch("data/${n}.txt?" + ${line} + location.search) }\n`);
  const files = { "data/1.txt": "", "a.css": RULE };
  for (let n = 0; n < 4; n++) files[`s${n}.js`] = script(n);
  for (let n = 0; n < 90; n++)
    files[`p${n}.html`] = linking("a.css", `${POEM}  <script src="s${n % 4}.js"></script>${n}`);
  const [one, four] = [await compile(files, { jobs: 1 }), await compile(files, { jobs: 4 })];
  expect(textsOf(four.pack)).toEqual(textsOf(one.pack));
  expect(one.pack.list()).toHaveLength(96);
});
