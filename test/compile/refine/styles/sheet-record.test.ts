import { expect, test } from "vitest";
import { packed, project } from "../../../support/project.js";
import { linking, TAILWIND_FOR_VITE, THEME } from "../../../support/sheets.js";

test.for(['url("tailwindcss")', "url(tailwindcss)", "/* ours */ 'tailwindcss'"])(
  "@import %s is Tailwind's",
  async (url) => {
    const dir = project({ ...linking(), "web/a.css": `@import ${url};${THEME}` }, TAILWIND_FOR_VITE);
    expect((await packed(dir)).readText("a.css")).toContain(".text-brand{");
  },
);
