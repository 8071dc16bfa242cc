import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { fileServer, LocalFS } from "zassets";
import { openPage, resultOf } from "../../support/browser.js";
import { listen } from "../../support/http.js";
import { noise } from "../../support/images.js";
import { build, packIn, project } from "../../support/project.js";
import { registered } from "../../support/public.js";
import { expectSuccess, revalidated, VITE_APP, VITES, viteBuild, viteCommand, viteConfig } from "../../support/vite.js";

/** An entry with a sheet, a chunk that it shares with a second entry, and a lazy chunk with a sheet. */
const app = (entry) => ({
  "index.html": `<!doctype html><script type="module" src="/${entry}"></script>`,
  [entry]: `import { runs } from "/shared.js"; import "/main.css"; import url from "/unused.css?url";
    runs.push(typeof url, this === undefined);
    import("/lazy.js").then(() => { window.result = [runs, getComputedStyle(document.body).color]; });`,
  "other.js": 'import { runs } from "/shared.js"; runs.push("other");',
  "shared.js": 'import "/shared.css"; export const runs = (window.runs ??= []); runs.push("shared");',
  "lazy.js": 'import { runs } from "/shared.js"; import "/lazy.css"; runs.push("lazy");',
  "main.css": "body { color: red }",
  "shared.css": "body { color: blue }",
  "lazy.css": "body { top: 0 }",
  "unused.css": "body { color: green !important }",
});

const CASES = [
  ["the defaults", {}],
  ["a base, and one sheet", { base: "/app/", options: "cssCodeSplit: false" }],
  ["an entry called admin-legacy.js", { entry: "admin-legacy.js" }],
  ["an entry in _frontend", { entry: "_frontend/a.js" }],
  ["a CDN", { base: "/app/", hasCdn: true }],
  ["a CDN, and names without hashes", { base: "/app/", hasCdn: true, output: 'entryFileNames: "[name].js"' }],
];
const MAPPED = [
  ["chunkImportMap", { base: "/app/", options: "chunkImportMap: true" }],
  ["chunkImportMap, and a relative base", { base: "./", options: "chunkImportMap: true" }],
];

describe.for([
  ["vite", [...CASES, ...MAPPED]],
  ["vite7", CASES],
])("%s", ([vite, cases]) => {
  test.for(cases)("with %s, publicTag loads what Vite's page does", async ([, given], context) => {
    const { entry = "src/main.js", base = "/", options = "", output = "", hasCdn } = given;
    const path = base.replace(/^\./, "");
    let files;
    let tags;
    const serve = (req, res) => {
      res.setHeader("Access-Control-Allow-Origin", "*");
      if (req.url !== "/deep/page") return files(req, res);
      res.setHeader("Content-Type", "text/html");
      res.end(`<!doctype html>${tags}`);
    };
    const origin = await listen(serve);
    const cdn = hasCdn ? await listen(serve) : "";

    // One build starts from the page and one from its script, under the same name, so that they make the same chunks.
    const name = entry.replace(/^.*\/|\.js$/g, "");
    const dir = project({
      ...app(entry),
      "vite.config.js": `import zassets from "zassets/vite";
        export default ({ mode }) => ({ base: "${cdn}${base}",
          plugins: mode === "page" ? [] : [zassets({ output: "plugin.zip", brotli: false })],
          build: { outDir: mode, manifest: true, assetsInlineLimit: 0, modulePreload: { polyfill: false },
            rollupOptions: { input: { "${name}": mode === "page" ? "index.html" : "${entry}", other: "other.js" },
              output: { ${output} } }, ${options} } });`,
    });
    for (const mode of ["page", "script"]) await viteBuild(dir, { mode }, vite);
    build(dir, `script --prebuilt --base ${cdn}${path} -o manifest.zip`);

    const load = async (url) => {
      const opened = await openPage(context, url, { isShared: true });
      const result = await resultOf(opened);
      const loaded = opened.requests.filter((each) => each !== url && !each.endsWith("favicon.ico"));
      const unhashed = loaded.map((each) => each.replace(/-[\w-]{8}\.(js|css)$/, ".$1"));
      const types = await opened.page.$$eval("script", (scripts) => scripts.map(({ type }) => type));
      return { result, types, problems: opened.problems, loaded: unhashed.sort() };
    };
    files = fileServer(new LocalFS(join(dir, "page")), { prefix: path });
    const wanted = await load(origin + path);
    expect([wanted.result[1], wanted.problems]).toEqual(["rgb(255, 0, 0)", []]);
    for (const pack of ["plugin.zip", "manifest.zip"]) {
      const names = registered(packIn(dir, pack));
      [files, tags] = [names.site("site"), names.tag("site", entry)];
      expect(await load(`${origin}/deep/page`), pack).toEqual(wanted);
    }
  });
});

describe.for(VITES)("%s", (vite) => {
  const HASHED = {
    ...VITE_APP,
    "main.js": 'import "./main.css"; import("./lazy.js"); new Worker(new URL("./worker.js", import.meta.url));',
    "main.css": "p { background: url(./photo.png) }",
    "photo.png": noise(5000),
    "lazy.js": "console.log(1);",
    "worker.js": "postMessage(1);",
  };
  test("all that Vite hashed is immutable, and what a plugin named is not", () => {
    const emit = (more) => `this.emitFile({ type: "asset", source: "icon", ${more} });`;
    const plugins = `{ name: "icons", buildStart() {
      ${emit('fileName: "assets/icon-192Large.png"')} ${emit('name: "logo.png", fileName: "assets/logo-512Large.png"')} } }`;
    const dir = project({ ...HASHED, ...viteConfig({ plugins, rest: "builder: {}" }) });
    expectSuccess(viteCommand(vite, dir));
    expect(packIn(dir).list()).toHaveLength(8);
    expect(revalidated(packIn(dir))).toEqual(["assets/icon-192Large.png", "assets/logo-512Large.png", "index.html"]);
  });

  test("a name from the config is no hash, to the plugin or in the manifest", () => {
    const output = `{ entryFileNames: "assets/[name]-Site2024.js",
      assetFileNames: ({ names }) => names[0].endsWith(".css") ? "assets/Site2024.css" : "assets/[hash][extname]" }`;
    const rest = `build: { manifest: true, rollupOptions: { output: ${output} } }`;
    const dir = project({ ...HASHED, "main.js": 'import "./main.css"; import("./lazy.js");', ...viteConfig({ rest }) });
    expectSuccess(viteCommand(vite, dir));
    build(dir, "dist --prebuilt -o manifest.zip");
    for (const pack of [packIn(dir), packIn(dir, "manifest.zip")]) {
      expect(pack.list()).toHaveLength(5);
      expect(revalidated(pack)).toEqual(["assets/Site2024.css", "assets/index-Site2024.js", "index.html"]);
    }
  });
});
