import { test } from "vitest";
import { BLUE, COLOUR_IN_PAGE, expectResult } from "../../../support/pages.js";
import { page } from "../../../support/small-sites.js";

test("a theme whose URL is edited through a variable", (context) =>
  expectResult(context, "2px", {
    "index.html": page('<link rel="stylesheet" href="base-1.css"><p></p><script src="a.js"></script>'),
    "a.js": `const link = document.querySelector("[rel=stylesheet]"), skin = "dark"; const next = link.href.replace(/\\/base([^/]*)$/, \`/\${skin}$1\`);
        link.href = next; setInterval(() => { const { top } = getComputedStyle(document.querySelector("p")); if (top === "2px") window.result = top }, 20);`,
    "base-1.css": "p { top: 1px }",
    "dark-1.css": "p { top: 2px }",
  }));

test("a theme switch through a variable", (context) =>
  expectResult(context, BLUE, {
    "index.html": `<!doctype html><link id=m rel=stylesheet href=base.css><link id=t rel=stylesheet><p>a</p><script src=t.js></script>`,
    "t.js": `const next = m.href.replace("base.css", "day.css"); t.onload = () => { window.result = ${COLOUR_IN_PAGE} }; t.href = next;`,
    "base.css": "p { color: red }",
    "day.css": "p { color: blue }",
  }));

test("a theme switch by a word", (context) =>
  expectResult(context, BLUE, {
    "index.html": `<!doctype html><link id=m rel=stylesheet href=theme-night.css><p>a</p><script src=t.js></script>`,
    "t.js": `m.onload = () => { window.result = ${COLOUR_IN_PAGE} }; m.setAttribute("href", m.getAttribute("href").split("night").join("day"));`,
    "theme-night.css": "p { color: red }",
    "theme-day.css": "p { color: blue }",
  }));
