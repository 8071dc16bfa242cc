import fc from "fast-check";
import { parse, serialize } from "parse5";
import { expect, test } from "vitest";
import { compile } from "../support/project.js";

const minified = async (html) => (await compile({ "a.html": html })).pack.readText("a.html");

test.for([
  ["<p>a \n <!-- note -->\t b</p>", "<p>a b</p>"],
  ['<p\n  title="a  b"  hidden >c</p >', '<p title="a  b" hidden>c</p>'],
  ['<br  /> <img src=a.png  /> <img alt="" />', '<br/> <img src=a.png /> <img alt=""/>'],
  ['<tr>\n  <td title="a  b">  <!-- note -->c</td>\n</tr>', '<tr> <td title="a  b"> c</td> </tr>'],
  [
    "<pre>\n a  <!-- note --> b</pre>  <textarea> <p  > </textarea>",
    "<pre>\n a  <!-- note --> b</pre> <textarea> <p  > </textarea>",
  ],
  ["<p>1  < 2 &nbsp;\u00a0\u00a0 3</p>", "<p>1 < 2 &nbsp;\u00a0\u00a0 3</p>"],
  ["<![if IE]>  <p>a</p>  <!-- never closed", "<![if IE]> <p>a</p> <!-- never closed"],
])("%j is minified to %j", async ([html, expected]) => expect(await minified(html)).toBe(expected));

test.for(["<p>&am<!-- note -->p;  a</p>", "<p><<!-- note -->b>  a</p>"])(
  "%j stays, since its comment keeps two things apart",
  async (html) => expect(await minified(html)).toBe(html),
);

test("any jumble of markup builds the same tree once it is minified", async () => {
  const pieces = [
    "<p>",
    "</p>",
    "<b  class='a'>",
    "</b >",
    "<table>",
    "<tr>",
    "<td>",
    "</table>",
    "<svg>",
    "</svg>",
    "<select>",
    "<option>",
    "<template>",
    "</template>",
    "<title>",
    "</title>",
    "<br />",
    "<!-- note -->",
    "  ",
    "\n",
    "a",
    "&amp;",
    "&",
    "<",
    ">",
  ];
  const pages = fc
    .sample(fc.array(fc.constantFrom(...pieces), { minLength: 3, maxLength: 25, size: "max" }), {
      seed: 1,
      numRuns: 300,
    })
    .map((parts) => `<!doctype html><body>${parts.join("")}`);
  const { pack } = await compile(Object.fromEntries(pages.map((page, index) => [`${index}.html`, page])));
  const results = pages.map((_, index) => pack.readText(`${index}.html`));
  const tree = (html) => serialize(parse(html)).replaceAll("<!-- note -->", "").replace(/\s+/g, " ");
  expect(results.map(tree)).toEqual(pages.map(tree));
  expect(results.filter((page, index) => page.length < pages[index].length).length).toBeGreaterThan(200);
});
