import { expect, test } from "vitest";
import { build, project, zassets } from "../../support/project.js";

test("a whole project as the input builds, though a chunk holds only the bundler's own code", () => {
  const lister = (name) => `import * as all from "./${name}.js"; document.body.append(Object.keys(all));`;
  const dir = project({
    "package.json": "{}",
    "index.html": "<p>",
    "a.js": lister("la"),
    "b.js": lister("lb"),
    "la.js": "export const v = 1;",
    "lb.js": "export const v = 2;",
  });
  expect(JSON.parse(build(dir, ". --refine --json -o p.zip").stdout).warnings).toEqual([]);
});

test("a whole project as the input: its server and the data that Git ignores are named, unless a page uses them", () => {
  const dir = project({
    "index.html": '<link rel=stylesheet href=built.css><script>fetch("posts.json")</script>',
    "server.js": "console.log(1);",
    "lib/api.js": "app.listen(3000);",
    ".gitignore": "*.local.json\nbuilt.css\nposts.json\n",
    "config.local.json": "{}",
    "built.css": "",
    "posts.json": "[]",
  });
  const { warnings } = JSON.parse(build(dir, ". --public --json -o p.zip").stdout);
  expect(warnings.map(({ file }) => file)).toEqual(["config.local.json", "lib/api.js", "server.js"]);
  expect(zassets(dir, ". --public --strict -o p.zip").status).toBe(1);
});
