import { expect, test } from "vitest";
import { compile } from "../../../support/project.js";

test("an SVG keeps its symbols, viewBox, title, ids, classes and shapes", async () => {
  const inside =
    '<title>Icons</title><defs><symbol id="home" viewBox="0 0 8 8"><g><rect class="a" width="8" height="8" fill="black"/></g></symbol></defs>';
  const { pack } = await compile({
    "a.svg": `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 8 8" style="display:none">\n  ${inside}\n</svg>`,
  });
  expect(pack.readText("a.svg")).toBe(
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 8 8" style="display:none">${inside}</svg>`,
  );
});

test("an SVG keeps its metadata where a selector counts elements", async () => {
  const svg = (style) =>
    `<svg xmlns="http://www.w3.org/2000/svg"><style>${style}{fill:red}</style><metadata/><g/></svg>`;
  const { pack } = await compile({ "a.svg": svg("g:nth-child(3)"), "b.svg": svg("g") });
  expect(["a.svg", "b.svg"].map((path) => pack.readText(path).includes("<metadata"))).toEqual([true, false]);
});
