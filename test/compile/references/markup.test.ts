import { expect, test } from "vitest";
import { blobs, linked, UNREFINED } from "../../support/public.js";

test.for([
  ['<img srcset="a.gif 1x, a@2x.gif 2x, w,3.gif 3x">', '<img srcset="«a.gif» 1x, «a@2x.gif» 2x, «w,3.gif» 3x">'],
  [
    '<img srcset="data:image/gif;base64,AA,a.gif 1x,a.gif, a@2x.gif">',
    '<img srcset="data:image/gif;base64,AA,a.gif 1x,«a.gif», «a@2x.gif»">',
  ],
  [
    "<VIDEO POSTER=a.gif><source src=' a.gif '><track src=a.gif></VIDEO>",
    "<VIDEO POSTER=«a.gif»><source src=' «a.gif» '><track src=«a.gif»></VIDEO>",
  ],
  [
    '<p style="b:url(&quot;a&#46;gif?x=1&amp;y&quot;)">é</p><style>a{b:url(a.gif)}</style>',
    '<p style="b:url(&quot;«a.gif»?x=1&amp;y&quot;)">é</p><style>a{b:url(«a.gif»)}</style>',
  ],
  [
    '<script type="module">import "./m.js"; import(`./m.js`)</script>',
    '<script type="module">import "«m.js»"; import(`«m.js»`)</script>',
  ],
  [
    '<template><img src="a.gif"></template><noscript><img src="a.gif"></noscript>',
    '<template><img src="«a.gif»"></template><noscript><img src="«a.gif»"></noscript>',
  ],
  [
    '<svg><use xlink:href="a.gif#x"/><image href="a.gif"/></svg>',
    '<svg><use xlink:href="«a.gif»#x"/><image href="«a.gif»"/></svg>',
  ],
  [
    '<link rel="shortcut icon" href="/a.gif"><object data="a.gif"></object>',
    '<link rel="shortcut icon" href="«a.gif»"><object data="«a.gif»"></object>',
  ],
  ['<base href="/sub/"><img src="b.gif">', '<base href="/sub/"><img src="«sub/b.gif»">'],
  ['<base href="https://example.com/"><img src="a.gif">'],
  [
    '<a href="about.html">x</a><a href="a.gif"></a><a href="/route"></a><iframe src="about.html"></iframe><link rel="canonical" href="a.gif">',
  ],
  [
    `<code>&lt;img src="a.gif"&gt; src="x.gif"</code><script>load('m.js')</script><!-- <img src="gone"> --><textarea><img src="a.gif"></textarea>`,
  ],
  ['<img src="{{ photo }}"><img src="<%= photo %>"><img src=""><img data-src="a.gif">'],
])("%s", async ([html, expected = html]) => {
  const files = {
    "index.html": html,
    "about.html": "",
    "m.js": "export {}",
    ...blobs("a.gif", "a@2x.gif", "w,3.gif", "sub/b.gif"),
  };
  const { shown, warnings } = await linked(files, UNREFINED);
  expect([await shown("index.html"), warnings]).toEqual([expected, []]);
});
