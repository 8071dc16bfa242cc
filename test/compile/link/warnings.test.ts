import { expect, test } from "vitest";
import { compile, times } from "../../support/project.js";
import { linked } from "../../support/public.js";

test.for([
  [
    { "index.html": '<script type="module">import { a } from "./a.js"</script>', "a.js": "export const a = 1" },
    { format: "iife" },
    /index\.html:1: .*no exports/,
  ],
  [
    { "index.html": '<script src="a.js"></script>', "a.js": "export const a = 1" },
    {},
    /index\.html:1: .*Add type="module"/,
  ],
  [{ "a.ts": 'import "./b.js"; const n = 1;\neval("n");', "b.js": "export {}" }, {}, /a\.ts:2: .*eval/],
  [
    { "js/a.js": '\nfetch("_data/a.json");', "_data/a.json": "" },
    {},
    /a\.js:2: _data\/a\.json is not packed.*--ignore/,
  ],
  [
    { "a.html": '<img data-src="_a.png"><img src="_b.gif">', "_a.png": "", "_b.gif": "" },
    {},
    /a\.html:1: _a\.png is not/,
  ],
  [
    {
      "a.html": '<script type="module" src="a.js"></script>',
      "a.js": 'import url from "./b.bin"; fetch(url);',
      "b.bin": "",
    },
    { format: "iife" },
    /a\.html:1: a\.js is bundled as a classic script, and as a module cannot/,
  ],
  [{ "a.html": '<script src="lib"></script>', lib: "" }, {}, /a\.html:1: lib is not served as JavaScript/],
])("what a build cannot keep working is a warning: %j", async ([files, options, warning]) => {
  expect((await compile(files, options)).warnings).toEqual([expect.stringMatching(warning)]);
});

test("a reference to nothing is a warning with its source's line, and is left as written", async () => {
  const files = {
    "css/a.css": "/* url(../img/logo.png) */\na {\n  b: url(../img/logo.png);\n}",
    "b.scss": '@use "p";',
    "_p.scss": "\np { b: url(gone.gif) }",
    "index.html": '<p>\n\n<img src="lost.gif">',
    "m.js": '\nimport "./absent.js";\nimport "not-installed";',
    "img/logo.svg": "<svg/>",
  };
  const { warnings, pack } = await linked(files);
  expect(warnings).toEqual([
    expect.stringMatching(/^web\/_p\.scss:2: gone\.gif names no file/),
    "web/css/a.css:3: ../img/logo.png names no file, and is left as written. Did you mean img/logo.svg?",
    expect.stringMatching(/^web\/index\.html:3: lost\.gif names no file/),
    expect.stringMatching(/^web\/m\.js:2: \.\/absent\.js names no file/),
    expect.stringMatching(/^web\/m\.js:3: the import "not-installed"/),
  ]);
  expect(pack.readText("m.js")).toBe('import"./absent.js";import"not-installed";\n');
  await expect(compile(files, { strict: true })).rejects.toThrow(/web\/css\/a\.css:3:\d+: .*--strict/s);
});

test("each of 5,000 references to nothing has its line, and the last still gets a suggestion", async () => {
  const page = `<!doctype html>\n${times(5000, (index) => `<img  src="no/${index}.gif">\n`)}<img src="logo.gi">`;
  const { warnings } = await compile({ "index.html": page, "logo.gif": "" });
  expect([warnings.length, warnings[2500], warnings.at(-1)]).toEqual([
    5001,
    expect.stringContaining(":2502: no/2500.gif"),
    expect.stringContaining("Did you mean logo.gif?"),
  ]);
});
