// A build's work grows as its input does. Steps of JavaScript are counted, those of packages included, and nothing is
// timed. What regular expressions and esbuild do is not in that count: bench/growth.js times those.

import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { pageWith } from "../support/pages.js";
import { PACKAGE, project, ROOT, run, times, under } from "../support/project.js";
import { lookalikes } from "../support/sheets.js";

const body = (markup) => ({ "index.html": pageWith("", markup) });

/** Each has the least of three sizes, and what makes the files of a size. */
const INPUTS = {
  "references to nothing": [200, (count) => body(times(count, (index) => `<img src="no/${index}.png">\n`))],
  "points in a path": [
    2000,
    (count) => ({
      "a.svg": `<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 0${times(count, (index) => ` L${index}.25 ${index % 91}.5`)}"/></svg>`,
    }),
  ],
  "rules with a url()": [300, (count) => ({ "a.css": lookalikes(count), "i.gif": "" })],
  "such rules that a script imports": [
    300,
    (count) => ({ "a.css": lookalikes(count), "i.gif": "", "m.js": 'import "./a.css";' }),
  ],
  "nested elements": [2000, (count) => body("<div>".repeat(count))],
  "paragraphs that each leave a <b> open": [1000, (count) => body(times(count, (index) => `<p><b id=${index}>`))],
  "<svg> that are not closed": [2000, (count) => body("<svg>".repeat(count))],
  "<svg/> and <math/>": [500, (count) => body("<svg/><math/>".repeat(count))],
  "modules in a chain": [
    50,
    (count) =>
      Object.fromEntries(
        Array.from({ length: count }, (_, index) => [
          `m${index}.js`,
          `${index ? `import "./m${index - 1}.js";` : "export {};"} alert(${index});`,
        ]),
      ),
  ],
};

let steps;
beforeAll(() => {
  // The first build of each kind loads code, and is not compared.
  const folders = Object.values(INPUTS).flatMap(([size, make]) =>
    [2, size, 2 * size, 4 * size].map((count) => project(under("web", make(count)))),
  );
  const args = [join(ROOT, "test/support/count-steps.js"), join(PACKAGE, "dist/compile.js"), ...folders];
  // Optimised code leaves some steps uncounted.
  const { status, stdout, stderr } = run(process.execPath, ["--no-opt", ...args], ROOT, { timeout: 200_000 });
  expect(status, stderr).toBe(0);
  const counts = JSON.parse(stdout);
  steps = Object.fromEntries(Object.keys(INPUTS).map((name) => [name, counts.splice(0, 4)]));
});

test.for(Object.keys(INPUTS))("twice as many more %s take twice as many more steps", (name) => {
  const [, small, middle, large] = steps[name];
  // Work that grew with the square of the input would give four.
  expect((large - middle) / (middle - small)).toBeCloseTo(2, 0);
});
