import { expect, test } from "vitest";
import { build, compile, packIn, project, under } from "../../support/project.js";
import { rendered } from "../../support/public.js";

const withViews = (web, views, options) => compile(web, { outside: under("views", views), views: "views", ...options });

test("a module that only a view names is an entry, though another imports it", async () => {
  const web = { "a.ts": 'import "./b.ts";', "b.ts": "export const b = alert(1);" };
  const { pack } = await withViews(web, { "a.pug": 'script(type="module" src="/a.ts")\n!= publicTag("site", "b.ts")' });
  expect(pack.list()).toEqual(expect.arrayContaining(["a.js", "b.js"]));
});

test("what code in one view needs by path stays by path in every page", async () => {
  const web = { "dark.css": "a{top:0}", "light.css": "a{top:1px}", "a.svg": "<svg/>" };
  const views = {
    "layout.ejs": '<link id="t" rel="stylesheet" href="/<%= theme %>.css"><img src="/a.svg">',
    "foot.ejs": '<script>if (t.href.endsWith("dark.css")) <%= a %>()</script>',
  };
  const page = await rendered(
    (await withViews(web, views)).pack,
    '<link rel=stylesheet href=/dark.css><img src="/a.svg">',
  );
  expect(page).toMatch(/^<link rel=stylesheet href=\/dark\.css><img src="\/asset\//);
});

test("a module that a view's own code imports has one URL", async () => {
  const views = { "a.ejs": '<script type="module" src="/a.js"></script><script type="module">import "/a.js"</script>' };
  expect(await rendered((await withViews({ "a.js": "export const a = 1" }, views)).pack, views["a.ejs"])).toBe(
    views["a.ejs"],
  );
});

test.for(['"{{ url }}"', '"/{{ name }}.js"'])(
  "so has one that it imports as %s, and nothing is reported",
  async (from) => {
    const view = `<script type="module" src="{{ url }}"></script><script type="module">import { a } from ${from}</script>`;
    const dir = project({ "web/a.js": "export const a = 1", "views/a.njk": view });
    build(dir, "web --views views --refine --strict -o p.zip");
    const page = '<script type="module" src="/a.js"></script>';
    expect(await rendered(packIn(dir), page)).toBe(page);
  },
);
