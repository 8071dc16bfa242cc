// What a page is served depends on what it reaches, and on nothing else.

import fc from "fast-check";
import { expect, test } from "vitest";
import { compile } from "../../support/project.js";
import { registered } from "../../support/public.js";
import { page, SMALL_SITES } from "../../support/small-sites.js";

/** The page, and every file that it leads to. A folder URL has the hash of the whole pack, so there the names are left out. */
async function servedFor(files, options?) {
  const site = registered((await compile(files, options)).pack).site("site");
  const served = [];
  const urls = new Set(["/"]);
  for (const url of urls) {
    const text = await (await site.fetch(new Request(`http://site${url}`))).text();
    served.push(text);
    for (const [name] of text.matchAll(/\b[0-9a-f]{16}\.\w+/g)) urls.add(`/asset/${name}`);
  }
  return /\b[0-9a-f]{16}\//.test(served.join()) ? served.map((text) => text.replace(/\b[0-9a-f]{16}\b/g, "")) : served;
}

const REMARKS = [
  "never eval() this",
  'ported from angular.module("x")',
  "precacheAndRoute(files)",
  'see "a.js", "n.js" and "a.css"',
  "document.currentScript.src, import(name), x.constructor.name",
  'img[src^="img/"] { white-space: pre }',
  "typeof define; module.exports = process.env.API",
];
const UNREACHED = {
  "zz/computed.js": "export const load = (name) => import(name);",
  "zz/names.js": "export const kind = (x) => x.constructor.name; angular.module('a');",
  "zz/missing-export.js": 'import { absent } from "./names.js"; export default absent;',
  "zz/broken.js": "function (",
  "zz/broken.ts": "export const = ;",
  "zz/typed.ts": "export const n: number = 1;",
  "zz/twin.js": "export const items = []",
  "zz/tiles.tsx": '<?xml version="1.0"?><tileset name="a"/>',
  "zz/buttons.scss": "a { top: $absent }",
  "zz/shown.css": 'p, div, main { white-space: pre } link[href$=".js"], img[src*="svg"] { top: 0 }',
  "zz/binary.js": Buffer.from([0xff, 0, 0xfe, 0x80, 1]),
  "zz/binary.mts": Buffer.from([0xff, 0, 0xfe, 0x80, 1]),
  "zz/empty.png": "",
  "zz-worker.js": 'addEventListener("install", () => caches.open("v1"));',
  "zz-loader.js": 'const s = document.createElement("script"); s.src = "a.js"; document.links[0].href.includes("css");',
};

/** These sites read their own files' text, hold its hash, or can import any file. */
const SITES = Object.entries(SMALL_SITES).filter(
  ([name]) => !/integrity|content policy|as text|by path too/.test(name),
);

test("comments, white space and unreached files change no byte that a page is served", async () => {
  const changes = fc.record({
    remarks: fc.array(fc.constantFrom(...REMARKS), { minLength: 2, maxLength: 4 }),
    space: fc.constantFrom("\n", "\n\n\t", "  \n  "),
    added: fc.subarray(Object.keys(UNREACHED), { minLength: 6 }),
  });
  const samples = fc.sample(changes, { seed: 21, numRuns: SITES.length * 2 });
  for (const [index, { remarks, space, added }] of samples.entries()) {
    const [name, [files, , options]] = SITES[index % SITES.length];
    const noisy = (path, text) => {
      if (/\.min\./.test(path) || !/\.(?:js|css)$/.test(path)) return text;
      const line = path.endsWith(".js") ? `// ${remarks[0]}\n` : "";
      return `${line}${space}${text}${space}${remarks.map((remark) => `/* ${remark} */`).join(space)}`;
    };
    const changed = Object.fromEntries([
      ...Object.entries(files).map(([path, text]) => [path, noisy(path, text)]),
      ...added.map((path) => [path, UNREACHED[path]]),
    ]);
    expect(await servedFor(changed, options), `${name}, with ${added}`).toEqual(await servedFor(files, options));
  }
});

test("what cannot be compiled is a warning while no page reaches it, and no helper names it", async () => {
  const broken = ["zz/missing-export.js", "zz/broken.ts", "zz/buttons.scss", "zz/empty.png"];
  const files = { "index.html": page(""), "zz/names.js": "export {};", "zz/tiles.tsx": UNREACHED["zz/tiles.tsx"] };
  for (const path of broken) files[path] = UNREACHED[path];
  const { pack, warnings } = await compile(files);
  expect(warnings.map((text) => text.split(":")[0]).sort()).toEqual(broken.map((path) => `web/${path}`).sort());
  for (const path of broken) expect(() => registered(pack).name("site", path)).toThrow("could not be compiled");
  expect(() => registered(pack).tag("site", "zz/missing-export.js")).toThrow("could not be compiled");
  expect(registered(pack).name("site", "zz/tiles.tsx")).toMatch(/\.tsx$/);

  const tags = [
    "<script type=module src=%></script>",
    "<script src=%></script>",
    "<link rel=stylesheet href=%>",
    "<img src=%>",
  ];
  for (const [index, path] of broken.entries())
    await expect(compile({ ...files, "index.html": tags[index].replace("%", path) })).rejects.toThrow(`web/${path}`);
});
