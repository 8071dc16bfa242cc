import { originalPositionFor, TraceMap } from "@jridgewell/trace-mapping";
import { expect, test } from "vitest";
import { packed, project } from "../../../support/project.js";
import { linking, postcssWith, scripted, TAILWIND_3, TAILWIND_FOR_VITE } from "../../../support/sheets.js";

const MARKED = "\n\n.marked { user-select: none }";
test.for([
  [
    "Tailwind 4",
    { ...linking(), "web/a.css": '@import "tailwindcss";\n@import "./parts/_b.css";', "web/parts/_b.css": MARKED },
    TAILWIND_FOR_VITE,
    "a.css",
  ],
  [
    "Tailwind 3",
    { ...TAILWIND_3, "web/a.css": '@import "./parts/_b.css";\n@tailwind utilities;', "web/parts/_b.css": MARKED },
    ["tailwindcss=tailwindcss3"],
    "a.css",
  ],
  [
    "Sass and PostCSS",
    {
      ...postcssWith('require("autoprefixer")'),
      "web/a.scss": 'a { top: 0 }\n@import "parts/b";',
      "web/parts/_b.scss": MARKED,
    },
    ["autoprefixer"],
    "a.css",
  ],
  [
    "Tailwind 4 and PostCSS, from a script",
    {
      ...postcssWith('require("autoprefixer")'),
      ...scripted('import "./_a.css";'),
      "web/_a.css": '@import "tailwindcss";\n@import "./parts/_b.css";',
      "web/parts/_b.css": MARKED,
    },
    [...TAILWIND_FOR_VITE, "autoprefixer"],
    "m.css",
  ],
  [
    "a Sass module",
    { ...scripted('import "./_a.module.scss";'), "web/_a.module.scss": '@use "parts/b";', "web/parts/_b.scss": MARKED },
    [],
    "m.css",
  ],
])("a rule that came through %s maps to its line", async ([, files, packages, name]) => {
  const pack = await packed(project(files, packages), { sourcemap: true });
  const before = pack
    .readText(name)
    .split(/\.\w*marked/)[0]
    .split("\n");
  const found = originalPositionFor(new TraceMap(pack.readText(`${name}.map`)), {
    line: before.length,
    column: before.at(-1).length,
  });
  expect(found).toMatchObject({ source: expect.stringMatching(/^parts\/_b\.s?css$/), line: 3 });
});
