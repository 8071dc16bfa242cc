// Each sheet gives the result that Vite's build of the same files gives.

import { join } from "node:path";
import { expect, test } from "vitest";
import { fileServer, LocalFS } from "zassets";
import { openPage } from "../support/browser.js";
import { listen } from "../support/http.js";
import { png } from "../support/images.js";
import { packed, project } from "../support/project.js";
import { registered } from "../support/public.js";
import { linking, postcssWith, scripted, styledPage, TAILWIND_3, TAILWIND_FOR_VITE, THEME } from "../support/sheets.js";
import { viteBuild } from "../support/vite.js";

const BRAND = { color: "rgb(1, 2, 3)" };
const SPLIT = { "web/base.css": '@import "tailwindcss";', "web/theme.css": THEME };
const CUSTOM_MEDIA = {
  ...postcssWith('require("postcss-custom-media")'),
  "web/a.css": '@import "./parts/media.css"; @media (--wide) { p { color: rgb(1, 2, 3) } }',
  "web/parts/media.css": "@custom-media --wide (min-width: 10px);",
};

const CASES = {
  "Tailwind, split into a base and a theme": [
    { ...linking(), ...SPLIT, "web/a.css": '@import "./base.css"; @import "./theme.css";' },
    BRAND,
    TAILWIND_FOR_VITE,
  ],
  "the same, imported by a script": [
    { ...scripted('import "./a.css";'), ...SPLIT, "web/a.css": '@import "./base.css"; @import "./theme.css";' },
    BRAND,
    TAILWIND_FOR_VITE,
  ],
  "a part two levels down that applies the theme": [
    {
      ...linking(),
      ...SPLIT,
      "web/a.css": '@import "./base.css"; @import "./parts/all.css";',
      "web/parts/all.css": '@import "../theme.css"; @import "./x.css" layer(components);',
      "web/parts/x.css": ".x { @apply bg-brand; }",
    },
    { "background-color": "rgb(1, 2, 3)" },
    TAILWIND_FOR_VITE,
  ],
  "a layer before Tailwind's import, on one line": [
    { ...linking(), "web/a.css": `@layer a; @import "tailwindcss"; ${THEME}` },
    BRAND,
    TAILWIND_FOR_VITE,
  ],
  "Tailwind in a page's <style>": [
    { "web/index.html": styledPage(`<style>@import "tailwindcss"; ${THEME}</style>`) },
    BRAND,
    TAILWIND_FOR_VITE,
  ],
  "Tailwind 4 after a plugin that prepares for it": [
    {
      ...linking(),
      ...postcssWith(
        '{ postcssPlugin: "p", Once(root) { root.walkAtRules("look", (rule) => { rule.name = "theme" }) } }, require("@tailwindcss/postcss")',
      ),
      "web/a.css": '@import "tailwindcss"; @look { --color-brand: rgb(1, 2, 3) }',
    },
    BRAND,
    ["tailwindcss", "@tailwindcss/postcss"],
  ],
  "Tailwind 3.0, which comes without postcss-import": [
    {
      ...TAILWIND_3,
      "web/a.css": '@import "tailwindcss/base"; @import "./u.css";',
      "web/u.css": "@tailwind utilities;",
    },
    BRAND,
    ["tailwindcss=tailwindcss3.0"],
  ],
  "Tailwind 3, with a layer in a part": [
    {
      ...TAILWIND_3,
      "web/a.css": '@import "./u.css"; @import "./x.css";',
      "web/u.css": "@tailwind components;",
      "web/x.css": "@layer components { .x { @apply text-brand } }",
    },
    BRAND,
    ["tailwindcss=tailwindcss3"],
  ],
  "@custom-media in an imported sheet": [{ ...linking(), ...CUSTOM_MEDIA }, BRAND, ["postcss-custom-media"]],
  "the same, from a script": [{ ...scripted('import "./a.css";'), ...CUSTOM_MEDIA }, BRAND, ["postcss-custom-media"]],
  "the same, in a page's <style>": [
    { ...CUSTOM_MEDIA, "web/index.html": styledPage(`<style>${CUSTOM_MEDIA["web/a.css"]}</style>`) },
    BRAND,
    ["postcss-custom-media"],
  ],
  "a config that asks for production, on a package's sheet": [
    {
      ...scripted('import "kit/kit.css";'),
      ...postcssWith(
        'process.env.NODE_ENV === "production" && require("postcss-simple-vars")({ variables: { c: "rgb(1, 2, 3)" } })',
      ),
      "node_modules/kit/kit.css": "p { color: $c }",
    },
    BRAND,
    ["postcss-simple-vars"],
  ],
  ":export in a Sass module": [
    {
      ...scripted('import styles, { gap } from "./a.module.scss"; p.style.color = styles.brand; p.style.top = gap;'),
      "web/a.module.scss": "$brand: rgb(1, 2, 3); :export { brand: $brand; gap: 2px * 2 }",
    },
    { ...BRAND, top: "4px" },
  ],
  "@value, from another module too": [
    {
      ...scripted('import styles from "./a.module.css"; p.className = styles["big-one"]; p.style.top = styles.gap;'),
      "web/a.module.css":
        '@value brand, wide from "./v.module.css"; @value gap: 4px; @media wide { .big-one { color: brand; left: gap } }',
      "web/v.module.css": "@value brand: rgb(1, 2, 3); @value wide: (min-width: 10px);",
    },
    { ...BRAND, top: "4px", left: "4px" },
  ],
  "composes, of its own, another's and a global class": [
    {
      ...scripted('import styles from "./a.module.css"; p.className = styles.b;'),
      "web/a.module.css":
        '.a { top: 4px } .b { composes: a; composes: c from "./c.module.css"; composes: g from global; color: rgb(1, 2, 3) } :global(.g) { left: 4px }',
      "web/c.module.css": ".c { color: red; right: 4px }",
    },
    { ...BRAND, top: "4px", left: "4px", right: "4px" },
  ],
  "a sheet and a CSS module that an inline module imports": [
    {
      "web/index.html": styledPage(
        '<script type="module">import "./a.css"; import styles from "/b.module.css"; document.querySelector("p").className = styles.b</script>',
      ),
      "web/a.css": "p { color: rgb(1, 2, 3) }",
      "web/b.module.css": ".b { top: 4px }",
    },
    { ...BRAND, top: "4px" },
  ],
  "a global animation in a CSS module": [
    {
      ...scripted('import { a } from "./a.module.css"; p.className = a; p.style.animation = "fade 1s paused";'),
      "web/a.module.css": ".a { top: 0 } @keyframes :global(fade) { from { opacity: 0.5 } }",
    },
    { opacity: "0.5" },
  ],
  "a Less sheet and a Sass sheet of one name, from a script": [
    {
      ...scripted('import "./a.less"; import "./a.scss";'),
      "web/a.less": "@c: rgb(1, 2, 3); p { color: @c }",
      "web/a.scss": "$gap: 4px; p { top: $gap }",
    },
    { ...BRAND, top: "4px" },
    ["less"],
  ],
  "%VITE_…% in a <style> that PostCSS compiles": [
    {
      ...postcssWith('require("postcss-simple-vars")'),
      "web/index.html": styledPage("<style>$gap: 4px; p { top: $gap; color: %VITE_BRAND% }</style>"),
      ".env": "VITE_BRAND=rgb(1, 2, 3)",
    },
    { ...BRAND, top: "4px" },
    ["postcss-simple-vars"],
  ],
  "Less's file functions": [
    {
      ...linking("a.less"),
      "web/a.less": '@import "parts/b"; p { top: image-width("parts/a.png") }',
      "web/parts/b.less": 'p { background: data-uri("a.png") }',
      "web/parts/a.png": await png(7, 5),
    },
    { top: "7px", "background-image": expect.stringContaining("data:image/png;base64,") },
    ["less"],
  ],
  "%VITE_…% in a page, and defaults in .env": [
    {
      "web/index.html": styledPage(
        "<title>%VITE_TITLE% in %MODE%</title>",
        '<p style="top: %VITE_TOP%">%VITE_MORE%</p><script>document.title += "%VITE_TITLE%"</script>',
      ),
      ".env": "VITE_TITLE=Café\nVITE_TOP=${VITE_ABSENT:-4px}\nVITE_MORE=${VITE_TITLE:+at ${VITE_TOP}}",
    },
    { title: "Café in productionCafé", top: "4px", text: "at 4px" },
  ],
};

const LOOK = `(() => {
  const p = document.querySelector("p"), style = getComputedStyle(p);
  const names = [...style].filter((name) => !name.startsWith("--"));
  return { ...Object.fromEntries(names.map((name) => [name, style.getPropertyValue(name)])), title: document.title, text: p.textContent };
})()`;

test.for(Object.entries(CASES))("%s", async ([, [files, expected, packages = []]], context) => {
  const plugins = packages === TAILWIND_FOR_VITE ? '[(await import("@tailwindcss/vite")).default()]' : "[]";
  const config = `export default { root: "web", envDir: "..", plugins: ${plugins}, build: { outDir: "../vite" } };`;
  const dir = project({ ...files, "vite.config.mjs": config }, packages);
  const names = registered(await packed(dir, { strict: true }));
  await viteBuild(dir);

  const looks = [];
  for (const handler of [names.site("site"), fileServer(new LocalFS([join(dir, "vite")]))]) {
    const { page, problems } = await openPage(context, await listen(handler), { isShared: true });
    looks.push({ ...(await page.evaluate(LOOK)), problems: [...problems] });
  }
  expect(looks[0]).toEqual(looks[1]);
  expect(looks[0]).toMatchObject({ ...expected, problems: [] });
});
