import { expect, test } from "vitest";
import { build, project, read, under, zassets } from "../../support/project.js";

const server = (files, manifest = {}) =>
  project({ ...files, "package.json": JSON.stringify({ dependencies: { express: "*" }, ...manifest }) });

/** Runs `init`, and builds what it wrote. */
function adopt(files, manifest) {
  const dir = server(files, manifest);
  const advice = build(dir, "init").stdout;
  build(dir, "--strict");
  return { advice, ...JSON.parse(read(dir, "zassets.config.json")).packs.site };
}

test("folders that a loop mounts on one path are packed, and the first to have a file wins", () => {
  const { advice, inputs } = adopt({
    "own/img/a.txt": "own",
    ...under("node_modules/kit", { "img/a.txt": "kit", "img/b.txt": "", "fonts/c.txt": "" }),
    "app.js": `Array.of("/own", "/node_modules/kit").forEach((dir) => {
      router.use("/s", express.static(path.join(process.cwd(), dir)));
    });`,
  });
  expect(inputs).toEqual(["own:/s", "node_modules/kit/fonts:/s/fonts", "node_modules/kit/img/b.txt:/s/img/b.txt"]);
  expect(advice).toMatch(/Keep app\.js:1-3, and put this before it:\s+router\.use\(site\);/);
});

test("a folder that another serves at the same URLs is no input of its own", () => {
  const code = 'app.use("/css", express.static("public/css")); app.use(express.static("public"));';
  expect(adopt({ "public/css/a.css": "", "public/b.txt": "", "app.js": code }).inputs).toEqual(["public"]);
});

test.for([
  'app.use("/staff", signedIn, express.static("staff"));',
  'app.use("/staff", [signedIn, express.static("staff")]);',
  'app.use(signedIn); app.use(express.static("staff"));',
  'app.use("/made", express.static("tmp/made"));',
])("the folder of %s stays with its handler", (line) => {
  const files = { "public/a.txt": "", "staff/b.txt": "", "tmp/made/c.txt": "" };
  const { advice, inputs } = adopt({ ...files, "app.js": `app.use(express.static("public"));\n${line}` });
  expect([inputs, advice]).toEqual([["public"], expect.stringMatching(/Replace app\.js:1 with.*Leave app\.js:2/s)]);
});

test("a path that starts in a module of settings is found, and so are views beside the server", () => {
  const code = 'app.use("/js", [express.static(join(config.publicPath, "js")), redirect]);';
  const files = { "public/js/a.js": "", "public/manifest.json": "{}", "app/views/a.njk": "", "app/index.js": code };
  expect(adopt({ ...files, ".gitignore": "public" }, { scripts: { build: "webpack" } })).toEqual(
    expect.objectContaining({
      inputs: ["public/js:/js"],
      views: "app/views",
      advice: expect.stringMatching(/Keep app\/index\.js:1,.*Your own build writes public\/js/s),
    }),
  );
});

test("sources are not taken for a folder that has yet to be built", () => {
  const files = { "assets/a.ts": "", "views/a.njk": "", "app.js": 'app.use(express.static("dist/assets"));' };
  const { stderr } = zassets(server(files, { scripts: { build: "webpack" } }), "init");
  expect(stderr).toContain("app.js:1: dist/assets was not found. Run npm run build");
});

test.for(["", ".js", ".ts"])("each file that changes gets its import, which ends in '%s' like the others", (ending) => {
  const { advice } = adopt({
    "public/a.txt": "",
    "one/a.ejs": "",
    "src/web/files.ts": `import "../log${ending}"; app.use(express.static("public"));`,
    "src/engine.ts": 'app.set("views", ["one", "node_modules/kit"]);',
  });
  expect(advice.match(/(?<=Assets \} from ").*(?=")/g)).toEqual([`./site.gen${ending}`, `./web/site.gen${ending}`]);
  expect(advice).toContain("At src/engine.ts:1, replace the path of your own templates");
});

test.for([
  'const views = require("@ladjs/koa-views"); app.use(views(__dirname + "/pages"));',
  'const render = require("@koa/ejs"); render(app, { root: path.join(__dirname, "pages") });',
  'const handlebars = require("koa-handlebars"); app.use(handlebars({ viewsDir: "pages" }));',
])("Koa's templates are found in %s", (code) => {
  const files = { "public/a.txt": "", "pages/a.html": "", "app.js": code };
  expect(adopt(files, { dependencies: { koa: "*" } }).views).toBe("pages");
});

test("a development script that needs a shell is run by its name", () => {
  const { advice } = adopt({ "public/a.txt": "" }, { scripts: { start: "node .", dev: "DEBUG=* nodemon" } });
  expect(advice).toContain("zassets dev -- npm run dev ");
});

test("the handler goes before the routes, though the old one came after them", () => {
  const code = 'app.set("x", app.get("env"));\napp.get("/", home);\napp.use(express.static("public"));';
  const { advice } = adopt({ "public/a.txt": "", "app.js": code });
  expect(advice).toMatch(/Remove app\.js:3\. Before the routes, at app\.js:2, put:\s+app\.use\(site\);/);
});

test.for(["app.use(signedIn)", 'app.get("/*", signedIn)', 'app.use("/", router)'])(
  "the handler does not go ahead of %s, which may guard its folder",
  (guard) => {
    const code = `app.get("/login", login);\n${guard};\napp.get("/", home);\napp.use(express.static("public"));`;
    const { advice } = adopt({ "public/a.txt": "", "app.js": code });
    expect(advice).toContain("Remove app.js:4. Before the routes, at app.js:3, put:");
  },
);
