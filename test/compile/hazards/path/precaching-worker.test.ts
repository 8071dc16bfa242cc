import { expect, test } from "vitest";
import { generate } from "zassets/compile";
import { build, compile, project, read, under } from "../../../support/project.js";
import { modules } from "../../../support/small-sites.js";

test("a service worker pins only the pages in its folder", async () => {
  const page = "<link rel=stylesheet href=/a.css>";
  const dir = project(
    under("web", {
      "index.html": page,
      "demo/index.html": `${page}<script>navigator.serviceWorker.register("sw.js", { scope: "./" })</script>`,
      "a.css": "",
      "demo/sw.js": 'addEventListener("install", () => caches.open("v1"))',
    }),
  );
  await generate({ cwd: dir, inputs: ["web"], refine: true, output: "p.zip" });
  build(dir, "publish p.zip --site --to out");
  expect(["index.html", "demo/index.html"].map((path) => read(dir, "out", path).includes("/asset/"))).toEqual([
    true,
    false,
  ]);
});

test("an unrelated TypeScript file does not change what a service worker has to cache", async () => {
  const files = {
    "index.html": `${modules("app.js")}<script>navigator.serviceWorker.register("sw.js")</script>`,
    "sw.js":
      'addEventListener("install", (e) => e.waitUntil(caches.open("v").then((c) => c.addAll(["./", "app.js", "lib.js"]))));',
    "app.js": 'import { n } from "./lib.js"; console.log(n);',
    "lib.js": "export const n = Math.random();",
  };
  const [plain, mixed] = [
    await compile(files),
    await compile({ ...files, "other.ts": 'import { n } from "./lib.js"; alert(n as number);' }),
  ];
  expect(mixed.pack.list()).toEqual([...plain.pack.list(), "other.js"].sort());
  for (const path of plain.pack.list()) expect(mixed.pack.readText(path)).toBe(plain.pack.readText(path));
});
