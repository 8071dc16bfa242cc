/** A page that takes its styles, fonts and scripts from three real packages. */
export const BOOTSTRAP_SITE = {
  "app.scss": `$primary: #7a1fa2;
@import "bootstrap/scss/bootstrap";
@import "@fortawesome/fontawesome-free/scss/fontawesome";
@import "@fortawesome/fontawesome-free/scss/solid";
@import "katex/dist/katex";
`,
  "app.ts": `import { Tooltip } from "bootstrap";
import katex from "katex";

katex.render("c = \\\\pm\\\\sqrt{a^2 + b^2}", document.querySelector<HTMLElement>("#formula")!);
new Tooltip("#button").show();
`,
  "index.html": `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <title>Three packages</title>
    <link rel="stylesheet" href="app.scss">
  </head>
  <body class="p-5">
    <button id="button" class="btn btn-primary" title="Hello"><i class="fa-solid fa-house"></i> Home</button>
    <p id="formula" class="mt-3 fs-3"></p>
    <script type="module" src="app.ts"></script>
  </body>
</html>
`,
};

export const BOOTSTRAP_PACKAGES = ["bootstrap", "@popperjs/core", "@fortawesome/fontawesome-free", "katex"];
