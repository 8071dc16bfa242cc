import { brotliDecompressSync } from "node:zlib";
import { expect, test } from "vitest";
import { build, compile, evaluate, project } from "../support/project.js";
import { served } from "../support/public.js";

const MIB = 2 ** 20;

/** How many bytes a process holds on to after `code`, which may call `ask(mount, path)`. */
function growth(files, code) {
  const dir = project({ ...files, "web/a.css": "a { top: 0 }" });
  build(dir, "web --public --no-brotli --no-cache -o p.zip");
  const program = `import * as zassets from "zassets";
    zassets.setBodyCacheSize(${8 * MIB});
    zassets.publicRegister("site", zassets.Store.fromArchive("p.zip"));
    const site = zassets.publicSite("site");
    const res = { getHeader() {}, writeHead(status) { if (status !== 200) throw new Error(status); }, end() {} };
    const ask = (baseUrl, url) => site({ method: "GET", headers: {}, baseUrl, url, originalUrl: baseUrl + url }, res);
    const used = async () => {
      for (const _ of [1, 2, 3]) { gc(); await new Promise((resolve) => setTimeout(resolve, 20)); }
      return process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers;
    };
    const before = await used();
    ${code}
    console.log((await used()) - before, typeof site);`;
  return Number.parseInt(evaluate(dir, program, ["--expose-gc"]), 10);
}

const page = (size) => `<link rel="stylesheet" href="a.css">${"x".repeat(size)}`;

test.for([
  ["a large page", 100_000, 500],
  ["a small page", 10, 30_000],
])("%s under many mount paths stays within the body cache's limit", ([, size, count]) => {
  const code = `for (let team = 0; team < ${count}; team++) ask("/t/" + team, "/");`;
  expect(growth({ "web/index.html": page(size) }, code)).toBeLessThan(10 * MIB);
});

test("so do many pages under one mount path", () => {
  const pages = Object.fromEntries(Array.from({ length: 100 }, (_, index) => [`web/${index}.html`, page(300_000)]));
  const code = 'for (let index = 0; index < 100; index++) ask("/t", "/" + index + ".html");';
  expect(growth(pages, code)).toBeLessThan(10 * MIB);
});

test("the spellings of a path take no room", () => {
  const code = 'for (let count = 0; count < 3000; count++) zassets.publicName("site", "./".repeat(count) + "a.css");';
  expect(growth({}, code)).toBeLessThan(2 * MIB);
});

test("a filled page is served compressed from the pack", async () => {
  const { pack } = await compile(
    { "index.html": `<img src="a.bin">${"<p>text</p>".repeat(200)}`, "a.bin": "" },
    { brotli: true },
  );
  const { request, url } = await served(pack);
  const { headers, body } = await request("/", { "accept-encoding": "br" });
  expect([headers["cache-control"], brotliDecompressSync(body).includes(url("a.bin"))]).toEqual(["no-cache", true]);
});
