import { expect, test, vi } from "vitest";
import { openSite, resultOf, styleOf } from "../../../support/browser.js";
import { LOOSE_PNG } from "../../../support/images.js";
import { RED } from "../../../support/pages.js";
import { page } from "../../../support/small-sites.js";

test("--verbatim keeps bytes and paths, of any kind of file", async (context) => {
  const kept = {
    "raw/a.js": '// as written\nimport { n } from "../lib.js";\nwindow.result = n;',
    "raw/a.css": "p  { background: url(b.png) }",
    "raw/b.png": LOOSE_PNG,
    "raw/c.ts": "const  broken: = 1",
    "raw/d.scss": "a { top: $absent }",
    "raw/e.html": '<!-- note -->\n<img   src="../c.png">',
  };
  const files = {
    ...kept,
    "index.html": page('<link rel="stylesheet" href="raw/a.css"><p></p><script type="module" src="raw/a.js"></script>'),
  };
  const site = await openSite(
    context,
    { ...files, "lib.ts": "export const n: number = 7;", "c.png": LOOSE_PNG },
    { verbatim: "raw/**" },
  );
  expect([await resultOf(site), site.problems, site.warnings]).toEqual([7, [], []]);
  expect(site.requests.filter((url) => url.includes("/asset/"))).toEqual([]);
  for (const [path, bytes] of Object.entries(kept))
    expect(Buffer.from(await (await fetch(`${site.origin}/${path}`)).arrayBuffer()), path).toEqual(Buffer.from(bytes));
});

test("--by-path holds for a page's files and for a sheet's", async (context) => {
  const files = {
    "index.html": "<link rel=stylesheet href=a.css><link rel=stylesheet href=b.css><p>a</p><img src=i/x.svg>",
    "a.css": "p { background: url(i/y.svg) }",
    "b.css": "p { color: red }",
  };
  const svg = '<svg xmlns="http://www.w3.org/2000/svg"/>';
  const site = await openSite(context, { ...files, "i/x.svg": svg, "i/y.svg": svg }, { byPath: "i/*" });
  await vi.waitFor(() => expect(site.requests.join()).toContain("y.svg"));
  const paths = site.requests
    .map((url) => url.slice(site.origin.length).replace(/[0-9a-f]{16}/, "#"))
    .filter((path) => !path.includes("favicon"));
  expect([paths.sort(), await styleOf(site.page, "p", "color")]).toEqual([
    ["/", "/a.css", "/asset/#.css", "/i/x.svg", "/i/y.svg"],
    RED,
  ]);
});
