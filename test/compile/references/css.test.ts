import { expect, test } from "vitest";
import { blobs, linked, UNREFINED } from "../../support/public.js";

test.for([
  ['/* url(gone.png) */a{content:"url(gone.png)"}'],
  ["a{b:url(#mask),url(https://example.com/x.gif),url(//host/x),url(),url(ABOUT:blank)}"],
  [`a{b:url("data:image/svg+xml,<svg mask='url(%23m)'/>")}`],
  ["@namespace svg url(gone);@supports (b:url(gone)){a{behavior:url(gone.htc)}}"],
  ["a{b:url(f.eot?#iefix),url('f.eot#face')}", "a{b:url(«f.eot»?#iefix),url('«f.eot»#face')}"],
  [
    "a{b:url(my%20logo.gif),url(/img/a.gif),url(my\\ logo.gif)}",
    "a{b:url(«my logo.gif»),url(«img/a.gif»),url(«my logo.gif»)}",
  ],
  ['a{b:URL( f.eot ),u\\72l("\\66 .eot"),url(./img/../f.eot)}', 'a{b:URL( «f.eot» ),u\\72l("«f.eot»"),url(«f.eot»)}'],
  [
    'a{b:-webkit-image-set("f.eot" type("image/gif") 1x,url(f.eot) 2x)}',
    'a{b:-webkit-image-set("«f.eot»" type("image/gif") 1x,url(«f.eot») 2x)}',
  ],
  [
    '@IMPORT "b.css" layer(x) supports(content:"f.eot");@import url(b.css);',
    '@IMPORT "«b.css»" layer(x) supports(content:"f.eot");@import url(«b.css»);',
  ],
  [
    "a{content:'é😀';b:url(f.eot)}/*# sourceMappingURL=a.map */",
    "a{content:'é😀';b:url(«f.eot»)}/*# sourceMappingURL=«a.map» */",
  ],
])("%s", async ([css, expected = css]) => {
  const { shown, warnings, pack } = await linked(
    { "a.css": css, "b.css": "", ...blobs("f.eot", "my logo.gif", "img/a.gif", "a.map") },
    UNREFINED,
  );
  expect([await shown("a.css"), pack.readText("a.css"), warnings]).toEqual([expected, css, []]);
});
