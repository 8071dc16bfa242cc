import { expect, test } from "vitest";
import { grainy, widthOf } from "../../support/images.js";
import { compile } from "../../support/project.js";

test.for([
  ["png", 400, { "g.js": 'image.src = "i.png"' }],
  ["png", 400, { "g.js": 'image.src = name + ".png"' }],
  ["png", 400, { "index.html": "<img src=i.png>", "g.js": "c.drawImage(document.images[0], 9, 9, 9, 9, 0, 0, 9, 9)" }],
  ["jpg", 400, { "atlas.json": '{ "image": "i.jpg" }' }],
  ["jpg", 400, { "index.html": '<img src="i.jpg" usemap="#m">' }],
  ["jpg", 400, { "a.css": "a { background: url(i.jpg) 0 9px }" }],
  ["jpg", 100, { "a.css": "a { background: url(i.jpg); background-size: cover }", "g.js": "alert()" }],
  ["png", 100, { "index.html": "<img src=i.png>", "g.js": "alert()" }],
])("a large %s is %i wide beside %j", async ([format, width, files]) => {
  const { pack, warnings } = await compile(
    { ...files, [`i.${format}`]: await grainy(400, 400).toFormat(format).toBuffer() },
    { imageSize: "100x100" },
  );
  expect([await widthOf(pack, `i.${format}`), warnings]).toEqual([width, []]);
});
