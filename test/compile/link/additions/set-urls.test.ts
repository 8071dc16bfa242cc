import { expect, test } from "vitest";
import { grainy } from "../../../support/images.js";
import { pageWith } from "../../../support/pages.js";
import { compile } from "../../../support/project.js";

test("code that costs a page its checks or its copies is named, as advice", async () => {
  const files = {
    "index.html": pageWith(
      '<link rel="stylesheet" href="a.css">',
      '<img src="a.png" sizes="9px"><script src="a.js"></script>',
    ),
    "a.css": "",
    "a.png": await grainy(340, 20).png().toBuffer(),
    "a.js": "// Both are wholly computed.\nlink.href = theme;\nimage.src = next;",
  };
  expect((await compile(files)).warnings).toEqual([]);
  expect((await compile(files, { integrity: true, responsive: "a.png", strict: true })).warnings).toEqual([
    expect.stringMatching(/^web\/a\.js:2: .* get no integrity/),
    expect.stringMatching(/^web\/a\.js:3: .* get no smaller copies/),
  ]);
});
