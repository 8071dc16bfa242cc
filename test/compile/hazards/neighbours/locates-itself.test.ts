import { expect, test } from "vitest";
import { compile } from "../../../support/project.js";
import { registered } from "../../../support/public.js";

test.for([
  ['var base = document.currentScript.src.replace(/[^/]*$/, "");', true],
  ['var all = document.scripts, base = all[0].src.replace("s.js", "");', true],
  ['document.currentScript; img.src = img.src.replace("off", "on");', false],
  ['fetch(img.src.replace("off", "on"));', false],
])("beside %s, that an image gets its public name is %s", async ([code, isNamed]) => {
  const { pack } = await compile({
    "index.html": '<script src="s.js"></script><img src="a.bin">',
    "s.js": code,
    "a.bin": "",
  });
  const names = registered(pack);
  const page = await (await names.site("site").fetch(new Request("http://127.0.0.1/"))).text();
  expect(page.includes(names.name("site", "a.bin"))).toBe(isNamed);
});
