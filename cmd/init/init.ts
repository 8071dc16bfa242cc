import { existsSync, readdirSync, readFileSync } from "node:fs";
import { parse } from "jsonc-parser";
import { isPage } from "../../compile/base/file-kinds.js";
import type { GenerateOptions } from "../../compile/job/generate-options.js";
import { usageError } from "../../compile/options/check.js";
import { writeAtomically } from "../../src/io/atomic-file.js";
import { requireText } from "../../src/text/encoding.js";
import { output } from "../terminal.js";
import { isFolder } from "./find-server.js";
import { initServer, type ProjectFacts } from "./init-server.js";

const CONFIG = "zassets.config.ts";
const MODULE = "site.gen.ts";
/** The packages of tools that build a site themselves, and where each puts it. */
const GENERATORS = {
  next: "out",
  "@sveltejs/kit": "build",
  astro: "dist",
  vitepress: ".vitepress/dist",
  nuxt: ".output/public",
  "@docusaurus/core": "build",
  gatsby: "public",
  "@11ty/eleventy": "_site",
};
const SERVER_LINES = {
  express: 'app.use(publicSite("site"));',
  fastify: 'app.get("/*", publicSite("site").fastify);',
  hono: 'const site = publicSite("site");\n  app.get("*", (c) => site.fetch(c.req.raw));',
};
const ONLY_VITE = ["vue", "svelte", "solid-js"];
const SOURCE_FOLDERS = ["web", "assets", "client", "frontend", "static", "public", "www", "site"];

/** `zassets init`: writes a config that fits the project, or shows the line for Vite. It overwrites nothing. */
export async function init(): Promise<void> {
  const project = readProject();
  const { packages } = project;
  const viteConfig = readdirSync(".").find((name) => /^vite\.config\.[cm]?[jt]s$/.test(name));
  const generated = Object.entries(GENERATORS).find(([name]) => packages.has(name))?.[1];
  const isVite = generated === undefined && (packages.has("vite") || viteConfig !== undefined);
  if (!isVite && generated === undefined && (await initServer(project))) return;
  // That a Vite app is written in TypeScript says nothing of its server, and Node imports only JavaScript everywhere.
  const isTypeScript = !isVite && (packages.has("typescript") || existsSync("tsconfig.json"));
  const module = isTypeScript ? MODULE : MODULE.replace(".ts", ".mjs");
  const pack =
    generated === undefined
      ? directPack(packages)
      : {
          inputs: [generated === ".vitepress/dist" && existsSync("docs/.vitepress") ? `docs/${generated}` : generated],
          prebuilt: true,
        };

  if (isVite) {
    output(
      `To pack what Vite builds, add this to ${viteConfig ?? "vite.config.ts"}:\n\n  import zassets from "zassets/vite";\n`,
    );
    output(`  plugins: [zassets({ output: "${module}", embed: true, public: true, package: "site" })],\n\n`);
  }
  if (pack) writeConfig({ ...pack, output: module, embed: true, public: true }, isVite);
  else if (!isVite)
    throw usageError(
      isFolder("dist")
        ? "There is nothing to pack here but dist/, which another tool has built. Pack that with: zassets dist --prebuilt -o site.zip"
        : "There is nothing to pack here yet. Put pages, scripts and styles in a folder such as web/, and run zassets init again.",
    );
  output(`In the server:\n\n  import { publicSite } from "zassets";\n  import "./${module}";\n\n`);
  const line = Object.entries(SERVER_LINES).find(([name]) => packages.has(name))?.[1];
  output(`  ${line ?? 'createServer(publicSite("site")).listen(3000);'}\n`);
}

function readProject(): ProjectFacts {
  const text = existsSync("package.json") ? requireText(readFileSync("package.json"), "package.json") : "{}";
  const { dependencies, devDependencies, type, scripts } = parse(text) ?? {};
  return {
    packages: new Set(Object.keys({ ...dependencies, ...devDependencies })),
    isModule: type === "module",
    scripts: { ...scripts },
  };
}

/** What zassets can compile itself; undefined where it finds nothing that it can. */
function directPack(packages: ReadonlySet<string>): GenerateOptions | undefined {
  if (ONLY_VITE.some((name) => packages.has(name)) && packages.has("vite")) return undefined;
  const pages = readdirSync(".").filter(isPage);
  if (pages.includes("index.html")) {
    const others = ["public", "static"].filter(isFolder);
    return {
      inputs: [...pages, ...(isFolder("src") && usesFolder("src") ? ["src:/src"] : []), ...others],
      refine: true,
    };
  }
  const folder = SOURCE_FOLDERS.find(isFolder);
  return folder === undefined ? undefined : { inputs: [folder], refine: true };
}

function usesFolder(name: string): boolean {
  return new RegExp(`["'](?:\\.?/)?${name}/`).test(readFileSync("index.html", "latin1"));
}

function writeConfig(pack: GenerateOptions, isSecondWay: boolean): void {
  const existing = readdirSync(".").find((name) => name.startsWith("zassets.config."));
  const lines = Object.entries(pack).map(
    ([name, value]) => `      ${name}: ${JSON.stringify(value).replaceAll('","', '", "')},\n`,
  );
  const text = `import { defineConfig } from "zassets/compile";\n\nexport default defineConfig({\n  packs: {\n    site: {\n${lines.join("")}    },\n  },\n});\n`;
  if (existing) {
    output(`${existing} exists, and is left as it is.\n\n`);
    return;
  }
  writeAtomically(CONFIG, [text]);
  const develop = pack.prebuilt ? "" : "  npx zassets serve --watch   develop\n";
  output(
    `${isSecondWay ? "Or build without Vite, by the new" : "Wrote"} ${CONFIG}:\n\n${develop}  npx zassets                 build ${pack.output}\n\n`,
  );
}
