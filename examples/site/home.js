import { publicName, publicTag } from "zassets";

const STEPS = [
  ["compile", "Compile", "TypeScript, SCSS, HTML, SVG and images go in. One command refines them all."],
  ["pack", "Pack", "They come out as an ordinary zip, inside a module or at the end of an executable."],
  ["serve", "Serve", "Each file is named by its content, so a browser keeps it until it really changes."],
];

const NAMED = [
  ["site", "app.scss"],
  ["site", "app.ts"],
  ["site", "hero.png"],
  ["site", "logo.svg"],
  ["icons", "logo.svg"],
];

const step = ([icon, title, text]) =>
  `<li><img src="${publicName("icons", `${icon}.svg`)}" alt="" width="36" height="36"><h2>${title}</h2><p>${text}</p></li>`;

const row = ([namespace, path]) => {
  const url = publicName(namespace, path);
  return `<tr><td>${namespace}</td><td>${path}</td><td><a href="${url}">${url}</a></td><td data-size-of="${url}"></td></tr>`;
};

/** The home page. Any template engine would do; this one is a template literal. */
export const home = () => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>zassets example</title>
<link rel="icon" href="${publicName("site", "logo.svg")}">
<link rel="stylesheet" href="${publicName("site", "app.css")}">
${publicTag("site", "app.ts")}
<header class="hero">
  <nav><img src="${publicName("icons", "logo.svg")}" alt="" width="32" height="32"> zassets <a href="/about.html">About</a></nav>
  <h1>A whole site,<br>travelling light.</h1>
  <p>Everything on this page came out of two packs.</p>
</header>
<main>
  <ul class="steps">${STEPS.map(step).join("")}</ul>
  <table>
    <caption>Both packs hold the logo. Equal files share one URL.</caption>
    <thead><tr><th>Pack</th><th>Source</th><th>Public name</th><th>Sent</th></tr></thead>
    <tbody>${NAMED.map(row).join("")}</tbody>
  </table>
</main>
</html>`;
