import { expect, test } from "vitest";
import { project, zassets } from "../../support/project.js";

test.for([
  [
    "a.ejs",
    '<% if (a) { %>\n<link rel="stylesheet" href="/css/stlye.css"><% } %><img src="/<%= a %>.png"><img src="/captcha">',
  ],
  ["a.njk", '{# <img src="/old.png"> #}\n<link rel="stylesheet" href="css/stlye.css"><img src="{{ a }}/b.png">'],
  ["a.hbs", '<!-- <img src="/old.png"> -->\n{{{publicTag "site" "css/stlye.css"}}}{{publicName "other" "b.png"}}'],
  [
    "a.pug",
    "img(src='/a' + b + '.png')\nlink(rel='stylesheet', href='/css/stlye.css')\n//- old\n  img(src='/old.png')",
  ],
  ["a.pug", 'head: link.a(\n  href="/css/stlye.css"\n  rel="stylesheet" title=f(a, ")"))\nimg(src=`/${a}.png`)'],
  ["a.pug", "script(src='/a.js?v=' + hash('/a.js'))\nlink(rel='stylesheet', href='/css/stlye.css?v=' + version)"],
  [
    "a.tsx",
    'const A = () => <><script src="/a.js" />\n<link rel="stylesheet" href="/css/stlye.css" /><img src={a} /></>',
  ],
])("a mistyped URL in %s is the one warning, with its line and the likely name", ([name, text]) => {
  const dir = project({ "public/css/style.css": "", "public/a.js": "", [`views/${name}`]: text });
  const { status, stderr } = zassets(dir, "public --views views -p site --strict -o p.zip");
  const warnings = stderr.split("\n").filter((line) => line.includes("names no file"));
  expect([status, warnings]).toEqual([
    1,
    [expect.stringMatching(new RegExp(`views/${name}:2.*stlye.* css/style\\.css\\?`))],
  ]);
});
