import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { compile } from "../support/project.js";
import { served } from "../support/public.js";

test("publicTag gives a module its integrity, CSS and preloads, and escapes attributes", async () => {
  const files = {
    "a.ts": 'import "./s"; import "./_a.css";',
    "b.ts": 'import "./s";',
    "s.ts": "console.log(1); export {};",
    "_a.css": "a{b:c}",
    "old.js": "var a;",
  };
  const { names, url } = await served((await compile(files)).pack);
  const integrity = `sha384-${createHash("sha384")
    .update(names.read(url("a.js")))
    .digest("base64")}`;
  expect(names.integrity("site", "a.ts")).toBe(integrity);
  expect(names.tag("site", "a.ts", { defer: true, async: false, nonce: "n", "data-x": '"><b>&' }).split("\n")).toEqual([
    expect.stringMatching(new RegExp(`^<link rel="stylesheet" href="${url("a.css")}" integrity="sha384-.*nonce="n">$`)),
    expect.stringMatching(/^<link rel="modulepreload" href="\/asset\/\w+\.js" integrity="sha384-/),
    `<script type="module" src="${url("a.js")}" integrity="${integrity}" crossorigin="anonymous" defer nonce="n" data-x="&quot;&gt;&lt;b&gt;&amp;"></script>`,
  ]);
  expect(names.tag("site", "old.js")).toMatch(/^<script src=/);
  expect(() => names.tag("site", "a.ts", { 'x="y" onload': "" })).toThrow(/name of an attribute/);
});
