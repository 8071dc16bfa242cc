import { expect, test } from "vitest";
import { generateIn, project, under } from "../../../support/project.js";
import { postcssWith, TAILWIND_FOR_VITE } from "../../../support/sheets.js";

test.for([
  [
    { "web/a.css": '@import "tailwindcss";\n@import "./_b.css";', "web/_b.css": "\n\na { @apply absent; }" },
    TAILWIND_FOR_VITE,
    /^web\/_b\.css:3:\d+: Tailwind: Cannot apply/,
  ],
  [
    {
      "web/a.css": '@import "tailwindcss";\n@plugin "../p.cjs";',
      "p.cjs": `module.exports = () => null.x; // ${"code ".repeat(999)}`,
    },
    TAILWIND_FOR_VITE,
    /^web\/a\.css:2:\d+: Tailwind: Cannot read properties/,
  ],
  [
    { "web/a.css": '@import "tailwindcss";\n@plugin "../p.cjs";', "p.cjs": "process.exit(3)" },
    TAILWIND_FOR_VITE,
    /^web\/a\.css:2:\d+: Tailwind: it ended its process/,
  ],
  [
    {
      "web/a.css": '@import "tailwindcss";\n@plugin "../p.cjs";',
      "p.cjs": "module.exports = () => {}; process.nextTick(() => null.x);",
    },
    TAILWIND_FOR_VITE,
    /^web\/a\.css:2:\d+: Tailwind: Cannot read properties/,
  ],
  [{ "web/a.less": '\np { top: image-width("absent.png") }' }, ["less"], /^web\/a\.less:2:\d+: Less: /],
  [
    { ...postcssWith('{ postcssPlugin: "p", Declaration() { null.x } }'), "web/a.css": "\na { top: 0 }" },
    [],
    /^web\/a\.css:2:\d+: PostCSS: Cannot read properties/,
  ],
  [
    under("web", {
      "m.js": 'import "./a.module.css";',
      "a.module.css": '\n.a { composes: b from "./absent.module.css" }',
    }),
    [],
    /^web\/a\.module\.css:2:\d+: .*absent/,
  ],
  [
    under("web", {
      "m.js": 'import "./a.module.scss";',
      "a.module.scss": '// One\n// Two\n\n.a { composes: absent from "./b.module.css" }',
      "b.module.css": ".b { top: 0 }",
    }),
    [],
    /^web\/a\.module\.scss:4:\d+: .*has no class or value "absent"/,
  ],
])("a tool's failure is reported as its own, at the user's line: %#", async ([files, packages, message]) => {
  const error = await generateIn(project(files, packages), { strict: true }).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: "ERR_BUILD", message: expect.stringMatching(message) });
  expect(error.message.length).toBeLessThan(500);
});
