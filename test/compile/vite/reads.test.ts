import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { project, read } from "../../support/project.js";
import { VITE_APP, VITES, viteBuild, viteConfig } from "../../support/vite.js";

describe.for(VITES)("%s", (vite) => {
  const SOURCES = {
    ...VITE_APP,
    "index.html": `${VITE_APP["index.html"]}<img src="/in-page.svg">`,
    "main.js":
      'import "./main.css"; import raw from "./raw.txt?raw"; new Worker(new URL("./worker.js", import.meta.url), { name: raw });',
    "main.css": '@import "./imported.css"; p { background: url(./inlined.svg) }',
    "imported.css": "a { top: 0 }",
    "inlined.svg": "<svg/>",
    "in-page.svg": "<svg></svg>",
    "raw.txt": "raw",
    "worker.js": 'import "./in-worker.js";',
    "in-worker.js": "postMessage(1);",
    "shared.js": "export const shared = 1;",
    ".env.production": "VITE_A=1",
    "postcss.config.js": "export default {};",
    "public/deep/own.html": "own",
  };
  test.for([...Object.keys(SOURCES), "vite.config.js"])("a report cannot replace %s", async (path) => {
    const text = viteConfig({ options: `report: "${path}"` })["vite.config.js"];
    const files = { ...SOURCES, "vite.config.js": `import { shared } from "./shared.js"; void shared; ${text}` };
    const dir = project(files);
    await expect(viteBuild(dir, {}, vite)).rejects.toThrow(`${path}: `);
    expect([String(read(dir, path)), existsSync(join(dir, "p.zip"))]).toEqual([files[path], false]);
  });
});
