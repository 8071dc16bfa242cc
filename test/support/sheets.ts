import { times } from "./project.js";

/** What a project installs to have Tailwind 4, and what it installs to have that with Vite. */
export const [TAILWIND, TAILWIND_FOR_VITE] = [["@tailwindcss/postcss"], ["tailwindcss", "@tailwindcss/vite"]];

/** A page with one paragraph for sheets to style. */
export const styledPage = (head, body = '<p class="x text-brand">a</p>') =>
  `<!doctype html><html><head><link rel="icon" href="data:,">${head}</head><body>${body}</body></html>`;

/** Such a page, which links a sheet. */
export const linking = (name = "a.css") => ({
  "web/index.html": styledPage(`<link rel="stylesheet" href="./${name}">`),
});

/** Such a page, with a module in which `p` is the paragraph. */
export const scripted = (code) => ({
  "web/index.html": styledPage('<script type="module" src="./m.js"></script>'),
  "web/m.js": `const p = document.querySelector("p");\n${code}`,
});

/** A PostCSS config with the plugins that some code makes. */
export const postcssWith = (plugins) => ({ "postcss.config.cjs": `module.exports = { plugins: [${plugins}] };` });

/** The theme that gives Tailwind 4 the page's class. */
export const THEME = "@theme { --color-brand: rgb(1, 2, 3) }";

/** The page, and the configs that give Tailwind 3 its class. */
export const TAILWIND_3 = {
  ...linking(),
  ...postcssWith('require("tailwindcss")'),
  "tailwind.config.js": 'module.exports = { content: ["./web/*.html"], theme: { colors: { brand: "rgb(1, 2, 3)" } } };',
  "package.json": "{}",
};

/** The code of a Tailwind plugin that adds a rule for `.kit`. */
export const addsRule = (top) => `({ addBase }) => addBase({ ".kit": { top: ${top} } })`;

/** The code of a PostCSS plugin that adds a rule for `b`. */
export const appends = (top) => `{ postcssPlugin: "mark", Once: (root) => root.append("b { top: " + ${top} + " }") }`;

/** A sheet of rules that differ only in their names and URLs. */
export const lookalikes = (count) => times(count, (index) => `.i${index} { background: url(i.gif?${index}) }\n`);
