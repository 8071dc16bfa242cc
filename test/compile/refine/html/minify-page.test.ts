import fc from "fast-check";
import { parse, serialize } from "parse5";
import { expect, test } from "vitest";
import { compile } from "../../../support/project.js";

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

const IGNORE = "<!-- htmlmin:ignore -->";
const whole = (body) => `<!doctype html><html><head><title>t</title></head><body>${body}</body></html>`;

test.for([
  "<p  title='a'>b  \n c</p >  <!-- a note -->",
  "<script>var  a = 1 + 1;</script><style>a {  top: 0px }</style>",
  '<a href="x" <b>  c</a>',
  "</div>  <pre> a </pre>  <div>",
])("%j is left alone between two htmlmin:ignore", async (markup) => {
  const { pack, warnings } = await compile({
    "a.html": whole(`<div>a  b${IGNORE}${markup}${IGNORE}c  d${IGNORE}e  f${IGNORE}</div>`),
  });
  expect([pack.readText("a.html"), warnings]).toEqual([whole(`<div>a b${markup}c de  f</div>`), []]);
});

test("an htmlmin:ignore that is alone, or is only text, marks nothing", async () => {
  const marks = `<textarea>${IGNORE}</textarea>${IGNORE}`;
  expect(await minified(`${marks}a  b`)).toBe(`${marks}a b`);
});

test.for([
  "<!--teleport start-->",
  "<!--teleport anchor-->",
  "<!--v-if-->",
  "<!--container-->",
  "<!--[--><!--]--><!--$--><!--/$--><!----><!-- -->",
  "<!-- ngIf: user -->",
  "<!-- react-text: 1 -->",
  "<!-- lit-node 0 -->",
  "<!-- slot top --><!-- /slot -->",
  "<!-- <li>a template</li> -->",
])("%s stays where code may read it, and prose goes", async (comment) => {
  const prose = "<!-- The menu, as on every page. --><!-- ==== MENU ==== -->";
  const script = "<script>a();</script>";
  const { pack } = await compile({ "part.html": prose + comment, "a.html": whole(prose + comment + script) });
  expect([pack.readText("part.html"), pack.readText("a.html")]).toEqual([comment, whole(comment + script)]);
});

test("a page without scripts also loses old markup and notes, but not what a server reads", async () => {
  const read = "<!--#include file='a' --><!--app-html--><!-- inject:js --><!-- Ours, @license MIT -->";
  expect(await minified(whole(`<!--<p>old</p>--><!-- TODO: see a/b.html -->${read}`))).toBe(whole(read));
});

test.for([
  "</li></ul></div>",
  "<table><col><tr><td>a</table>",
  "<p><div></div></p></br>",
  '<input disabled class=" a  b " onclick="javascript: a()" value=it\'s>',
  '<meta name="viewport" content="initial-scale=1.0, a=b">',
  '<svg viewBox="0 0 1 1"><linearGradient/></svg>',
  "<p>a\u2003\u2003b\0<3</p>",
])("%j is not rewritten, though the page around it is minified", async (markup) => {
  const { pack, warnings } = await compile({ "a.html": whole(`a  b${markup}`) });
  expect([pack.readText("a.html"), warnings]).toEqual([whole(`a b${markup}`), []]);
});

test.for([
  "<div><template shadowrootmode=open><pre><slot></slot></pre></template>a    b</div>",
  "<style>div { -webkit-user-modify: read-write-plaintext-only }</style><div>a    b</div>",
  "<style>@keyframes k { to { white-space: pre } }</style><div>a    b</div>",
])("spaces stay in %s", async (body) => {
  const { pack } = await compile({ "index.html": `<!doctype html><title>a</title>${body}` });
  expect(pack.readText("index.html")).toContain("a    b");
});

test("a page is minified with its attributes as they were written", async () => {
  const tags = [
    '<meta name="viewport" content="initial-scale=1.0">',
    "<script defer src='//a/b'></script>",
    '<input checked onclick="javascript:f()">',
    "<table><col><tr><td>x</td></tr></table>",
  ];
  const { pack, warnings } = await compile({ "a.html": `<!doctype html><html>${tags.join("\n   ")}</html>` });
  expect([pack.readText("a.html"), warnings]).toEqual([`<!doctype html><html>${tags.join(" ")}</html>`, []]);
});

test("a run of a million spaces becomes one", async () => {
  const { pack } = await compile({ "a.html": `<p>a${" ".repeat(1_000_000)}b</p>` });
  expect(pack.readText("a.html")).toBe("<p>a b</p>");
});
