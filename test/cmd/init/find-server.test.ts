import { expect, test } from "vitest";
import { build, project, read } from "../../support/project.js";

test.for([
  [
    "express",
    "src/app.ts",
    `import express from "express"; const root = new URL("..", import.meta.url).pathname;
    server.use("/lib", express.static(root + "node_modules/kit/dist"));
    server.use(express.static(path.resolve(__dirname, "../site")));
    server.use("/uploads", express.static("uploads")); server.set("views", [join(process.cwd(), "pages")]);`,
    { inputs: ["node_modules/kit/dist:/lib", "site"], views: "pages", output: "src/site.gen.ts" },
    /import \{ Assets \} from "\.\/site\.gen\.js";.*Replace src\/app\.ts:2, src\/app\.ts:3 with:\s+server\.use\(site\);.*Leave src\/app\.ts:4/s,
  ],
  [
    "fastify",
    "app.mjs",
    'app.register(import("@fastify/static"), { root: join(import.meta.dirname, "site"), prefix: "/s/" }); app.register(view, { root: "pages" });',
    { inputs: ["site:/s"], views: "pages", output: "site.gen.mjs" },
    /app\.register\(site\.plugin\);/,
  ],
  [
    "@nestjs/core",
    "src/main.ts",
    'app.useStaticAssets(join(__dirname, "..", "site")); app.setBaseViewsDir(join(__dirname, "..", "pages"));',
    { inputs: ["site"], views: "pages" },
    /app\.setBaseViewsDir\(site\.views\);/,
  ],
])("init finds the folders of a server on %s", ([framework, file, code, pack, advice]) => {
  const folders = { "site/a.css": "", "pages/a.ejs": "", "uploads/a.png": "", "node_modules/kit/dist/a.js": "" };
  const dir = project({
    ...folders,
    [file]: code,
    "package.json": JSON.stringify({ dependencies: { [framework]: "*" } }),
  });
  expect(build(dir, "init").stdout).toMatch(advice);
  expect(JSON.parse(read(dir, "zassets.config.json")).packs.site).toMatchObject(pack);
  build(dir, "--strict");
});
