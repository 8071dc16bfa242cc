import { cpSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import express from "express";
import { expect, test } from "vitest";
import { Compiler } from "zassets/compile";
import { openPage, resultOf } from "../support/browser.js";
import { listen } from "../support/http.js";
import { installed, project, under } from "../support/project.js";
import { registered } from "../support/public.js";

const page = (body) =>
  `<!doctype html>\n<html lang="en">\n<head>\n  <meta charset="utf-8">\n  <title>Test</title>\n</head>\n<body>\n${body}\n</body>\n</html>\n`;

const PDF = `%PDF-1.1
1 0 obj<</Type/Catalog/Pages 2 0 R>>endobj
2 0 obj<</Type/Pages/Kids[3 0 R]/Count 1>>endobj
3 0 obj<</Type/Page/Parent 2 0 R/MediaBox[0 0 200 50]/Contents 4 0 R/Resources<</Font<</F<</Type/Font/Subtype/Type1/BaseFont/Helvetica>>>>>>>>endobj
4 0 obj<</Length 44>>stream
BT /F 14 Tf 9 20 Td (Read by a worker) Tj ET
endstream endobj
trailer<</Root 1 0 R>>`;

/** `copies` go from node_modules into the site. Each page sets `window.result` when it has settled, and shows `text`. */
const FRONT_ENDS = {
  "jQuery UI": {
    copies: { "jquery/dist/jquery.js": "jquery.js", "jquery-ui-dist": "ui" },
    text: "February",
    files: {
      "index.html": page(`<link rel="stylesheet" href="ui/jquery-ui.css">
        <div id="tabs"><ul><li><a href="#one">One</a></li><li><a href="#two">Two</a></li></ul><p id="one">First</p><p id="two">Second</p></div>
        <div id="date"></div> <div id="dialog" title="Dialog">Hello</div>
        <script src="jquery.js"></script> <script src="ui/jquery-ui.js"></script>
        <script>$(function () { $("#tabs").tabs(); $("#date").datepicker({ defaultDate: new Date(2020, 1, 2) }); $("#dialog").dialog(); window.result = 1; });</script>`),
    },
  },
  TinyMCE: {
    copies: { tinymce: "tinymce" },
    text: "3 words",
    files: {
      "index.html": page(`<textarea>Some rich text</textarea> <script src="tinymce/tinymce.js"></script>
        <script>
          tinymce.init({ selector: "textarea", plugins: "lists table wordcount", license_key: "gpl", promotion: false })
            .then(() => setInterval(() => { window.result = document.body.innerText.includes("3 words"); }, 50));
        </script>`),
    },
  },
  "pdf.js": {
    copies: { "pdfjs-dist/build/pdf.mjs": "pdf/pdf.mjs", "pdfjs-dist/build/pdf.worker.mjs": "pdf/pdf.worker.mjs" },
    text: "Read by a worker: true",
    files: {
      "a.pdf": PDF,
      "index.html": page('<canvas></canvas> <p></p> <script type="module" src="main.js"></script>'),
      "main.js": `import { getDocument, GlobalWorkerOptions, PDFWorker } from "./pdf/pdf.mjs";
        GlobalWorkerOptions.workerSrc = new URL("./pdf/pdf.worker.mjs", import.meta.url).href;
        const worker = new PDFWorker();
        const first = await (await getDocument({ url: "a.pdf", worker }).promise).getPage(1);
        await first.render({ canvasContext: document.querySelector("canvas").getContext("2d"), viewport: first.getViewport({ scale: 1 }) }).promise;
        document.querySelector("p").textContent = (await first.getTextContent()).items[0].str + ": " + (worker.port instanceof Worker);
        window.result = 1;`,
    },
  },
  KaTeX: {
    copies: { "katex/dist": "katex" },
    text: "∫",
    files: {
      "index.html": page(String.raw`<link rel="stylesheet" href="katex/katex.css">
        <p>$$\int_0^\infty \mathbb{R} \mathcal{L} \mathfrak{g} \mathscr{F} \mathsf{s} \mathtt{t} \mathbf{b} \left(\frac{a}{b}\right)$$</p>
        <script src="katex/katex.js"></script> <script src="katex/contrib/auto-render.js"></script>
        <script>renderMathInElement(document.body); window.result = 1;</script>`),
    },
  },
  "Preact in TSX, with a lazy route": {
    packages: ["preact"],
    text: "Settings for visitor 1",
    // No browser runs TSX, so the plain site is esbuild's own output, neither minified nor linked.
    prepare: (dir) => {
      buildSync({
        entryPoints: [join(dir, "web/main.tsx")],
        outdir: join(dir, "web"),
        bundle: true,
        splitting: true,
        format: "esm",
        jsx: "automatic",
        jsxImportSource: "preact",
      });
    },
    files: {
      "index.html": page(
        '<link rel="stylesheet" href="main.css"> <div id="app"></div> <script type="module" src="main.js"></script>',
      ),
      "main.tsx": `import { render } from "preact";
        import { lazy, Suspense, useEffect, useState } from "preact/compat";
        import { Visitor } from "./visitor";
        import "./theme.css";
        const Settings = lazy(() => import("./routes/settings"));
        function App() {
          const [route, setRoute] = useState<string>("home");
          useEffect(() => setRoute("settings"), []);
          return <Visitor.Provider value={1}><Suspense fallback="…">{route === "home" ? <h1>Home</h1> : <Settings />}</Suspense></Visitor.Provider>;
        }
        render(<App />, document.getElementById("app")!);`,
      "visitor.ts": 'import { createContext } from "preact"; export const Visitor = createContext(0);',
      "routes/settings.tsx": `import { useContext, useEffect } from "preact/hooks"; import { Visitor } from "../visitor";
        export default function Settings() { useEffect(() => { (window as { result?: number }).result = 1; }); return <h2>Settings for visitor {useContext(Visitor)}</h2>; }`,
      "theme.css": "h2 { padding: 13px }",
    },
  },
};

async function observe(context, listener) {
  const opened = await openPage(context, await listen(listener));
  await resultOf(opened);
  await opened.page.waitForLoadState("networkidle");
  const frames = await Promise.all(
    opened.page.frames().map((frame) =>
      frame.evaluate(async () => {
        const fonts = [...(await document.fonts.ready)]
          .filter((font) => font.status === "loaded")
          .map((font) => font.family);
        const boxes = [...document.body.querySelectorAll("*")].map(
          (element) => `${element.tagName} ${JSON.stringify(element.getBoundingClientRect())}`,
        );
        return { text: document.body.innerText, boxes, fonts };
      }),
    ),
  );
  return { frames, problems: opened.problems, requests: opened.requests };
}

test.for(Object.keys(FRONT_ENDS))("%s is the same from a refined pack as from disk", async (name, context) => {
  const { copies = {}, files, packages, prepare, text } = FRONT_ENDS[name];
  const dir = project(under("web", files), packages);
  for (const [from, to] of Object.entries(copies)) cpSync(installed(from), join(dir, "web", to), { recursive: true });
  const names = registered(await new Compiler({ cwd: dir, refine: true, cache: false, brotli: false }).compile("web"));
  prepare?.(dir);

  const fromDisk = await observe(context, express().use(express.static(join(dir, "web"))));
  const fromPack = await observe(context, names.site("site"));
  expect(fromDisk.frames[0].text).toContain(text);
  expect(fromPack.frames).toEqual(fromDisk.frames);
  expect([fromDisk.problems, fromPack.problems]).toEqual([[], []]);
  expect(fromPack.requests.filter((url) => /\.(m?js|css|woff2|png)$/.test(url) && !url.includes("/asset/"))).toEqual(
    [],
  );
});
